'use client';

import { useEffect, useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useHeldOnce } from '@/components/reveal/held-once';
import { ButtonLink, Buttons } from '@/components/ui/button';
import { Field, Form } from '@/components/ui/form';
import { NewPasswordField } from '@/components/ui/new-password-field';
import { Failure, Loading, Notice } from '@/components/ui/status';
import type { Link } from '@/lib/accounts/invitations/invitation-schemas';
import { CodeForm } from './code-form';
import { PasskeyButton } from './passkey-button';
import { signInAndGo } from './sign-in';

type Checked = { secret: string; link?: Link; error?: Error };

async function check(): Promise<Checked> {
  const secret = window.location.hash.slice(1);
  try {
    return { secret, link: await callApi<Link>('POST', '/api/v1/invitations/check', { secret }) };
  } catch (error) {
    return { secret, error: error as Error };
  }
}

export function JoinForm({
  passkeyOrigin,
  singleSignOn,
}: {
  passkeyOrigin?: string;
  singleSignOn: boolean;
}): ReactNode {
  const action = useAction();
  const [checked, setChecked] = useState<Checked>();
  const [proof, holdProof] = useHeldOnce<Record<string, string>>();
  useEffect(() => {
    const look = (): void => void check().then(setChecked);
    look();
    // A second link that is pasted over the first does not load the page again.
    window.addEventListener('hashchange', look);
    return () => window.removeEventListener('hashchange', look);
  }, []);
  if (proof)
    return (
      <>
        <Notice tone="good">Your new password is saved.</Notice>
        <CodeForm proof={proof} next="/" />
        <PasskeyButton origin={passkeyOrigin} next="/" />
      </>
    );
  if (!checked) return <Loading />;
  const { secret, link, error } = checked;
  if (!link)
    return (
      <>
        <Failure error={error} />
        <Buttons>
          <ButtonLink href="/login">Sign in</ButtonLink>
        </Buttons>
      </>
    );

  async function accept({ password = '' }: Record<string, string>): Promise<void> {
    const { username } = await callApi<Link>('POST', '/api/v1/invitations/accept', { secret, password });
    if ((await signInAndGo({ username, password }, 'password', '/')) === 'code')
      holdProof({ username, password });
  }
  return (
    <Form action={action} fields={['password']} submit="Save and sign in" onSubmit={accept}>
      <p className="text-muted">
        {link.kind === 'reset'
          ? 'You can now set a new password for your account.'
          : 'You have been invited to this Mnemosyne server.'}{' '}
        The link works once.
      </p>
      {singleSignOn && link.kind !== 'reset' && (
        <>
          <p className="text-muted">If you were invited at your work address, you need no password.</p>
          <Buttons>
            <ButtonLink href="/login">Sign in with single sign-on</ButtonLink>
          </Buttons>
        </>
      )}
      <Field label="Username" name="username" autoComplete="username" value={link.username} readOnly />
      <NewPasswordField label="Password" name="password" autoFocus />
    </Form>
  );
}
