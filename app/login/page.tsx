import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import type { PageProps } from '@/app/_server/console-page';
import { Doorway } from '@/components/shell/doorway';
import { LoginForm, SsoButton } from '@/components/sign-in/login-form';
import { PasskeyButton } from '@/components/sign-in/passkey-button';
import { Notice } from '@/components/ui/status';
import { anyoneHasPasskey } from '@/lib/accounts/factors/list-factors';
import { passkeyOrigin } from '@/lib/accounts/factors/passkey-site';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import { safeReturnPath } from '@/lib/accounts/sessions/return-path';
import { needsSetup } from '@/lib/accounts/users/setup';

export const metadata: Metadata = { title: 'Sign in' };

const EXPLAINED = ['sso_uninvited', 'sso_domain', 'sso_unverified', 'sso_unproven'] as const;

function failureText(error: unknown, reason: unknown): string {
  if (error !== 'AccessDenied') return 'Signing in failed. Try again.';
  const explained = EXPLAINED.find((each) => each === reason);
  return `This account may not sign in. ${explained ? `${REFUSALS[explained].cause} ${REFUSALS[explained].remedy}` : 'Ask an admin.'}`;
}

export default async function LoginPage({ searchParams }: PageProps): Promise<ReactNode> {
  const { next, error, reason } = await searchParams;
  if (runtime().settings.openMode) redirect('/');
  return (
    <Doorway title="Sign in to Mnemosyne">
      {(await needsSetup()) && (
        <Notice tone="warn">
          There is no admin yet. Open the setup link that the server printed when it started.
        </Notice>
      )}
      {error && <Notice tone="bad">{failureText(error, reason)}</Notice>}
      <LoginForm next={safeReturnPath(next)} />
      {(await anyoneHasPasskey()) && <PasskeyButton origin={passkeyOrigin()} next={safeReturnPath(next)} />}
      {runtime().settings.sso && (
        <SsoButton publicUrl={runtime().settings.publicUrl} next={safeReturnPath(next)} />
      )}
      <p className="text-muted">
        Forgot your password, or have no account? Ask{' '}
        <bdi>{runtime().settings.helpContact ?? 'an admin of this server'}</bdi> for a link.
      </p>
    </Doorway>
  );
}
