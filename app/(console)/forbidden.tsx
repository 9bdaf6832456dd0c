'use client';

import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { useViewer } from '@/components/shell/viewer';
import { PageFrame } from '@/components/ui/structure';

export default function Forbidden(): ReactNode {
  const { username, isAdmin, signedIn } = useViewer();
  const forAdmins = usePathname().startsWith('/admin');
  return (
    <PageFrame title="Not allowed">
      <p className="max-w-2xl">
        {signedIn || (forAdmins && !isAdmin)
          ? `This page is for admins. You are signed in as ${username}, who is not one. If you need it, ask an admin.`
          : 'You signed in with a token that lacks a scope or a tool that this page needs. Sign out, and sign in without the token.'}
      </p>
    </PageFrame>
  );
}
