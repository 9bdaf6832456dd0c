import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { Doorway } from '@/components/shell/doorway';
import { SetupForm } from '@/components/sign-in/setup-form';
import { needsSetup } from '@/lib/accounts/users/setup';

export const metadata: Metadata = { title: 'Set up' };

export default async function SetupPage(): Promise<ReactNode> {
  if (!(await needsSetup())) redirect('/login');
  return (
    <Doorway title="Create the admin">
      <p className="text-muted">
        This account manages users and signing keys. The link that brought you here works once.
      </p>
      <SetupForm />
    </Doorway>
  );
}
