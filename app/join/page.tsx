import type { Metadata } from 'next';
import { connection } from 'next/server';
import type { ReactNode } from 'react';
import { Doorway } from '@/components/shell/doorway';
import { JoinForm } from '@/components/sign-in/join-form';
import { passkeyOrigin } from '@/lib/accounts/factors/passkey-site';
import { runtime } from '@/lib/platform/runtime/runtime';

export const metadata: Metadata = { title: 'Choose a password' };

export default async function JoinPage(): Promise<ReactNode> {
  // A page made at build time would lack this request's nonce.
  await connection();
  return (
    <Doorway title="Choose your password">
      <JoinForm passkeyOrigin={passkeyOrigin()} singleSignOn={Boolean(runtime().settings.sso)} />
    </Doorway>
  );
}
