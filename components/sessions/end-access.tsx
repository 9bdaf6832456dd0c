'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { userApi } from '@/components/people/paths';
import { useViewer } from '@/components/shell/viewer';
import { FormDialog } from '@/components/ui/dialog';

export function EndAccess({ username }: { username: string }): ReactNode {
  const own = useViewer().username === username;
  async function end(): Promise<void> {
    await callApi('POST', userApi(username, '/end-access'));
    if (own) window.location.assign('/login');
  }
  return (
    <FormDialog
      button="End all access"
      of={username}
      look="danger"
      leaves={own}
      title={`End all access of ${username}?`}
      about={`Every token, session, connection and team JWT of ${username} stops working from its next request${own ? ', and you are signed out' : ''}. So does any token or team JWT that they were shown for others as an admin. This cannot be undone. Each team keeps its workspaces, and works again once it is rotated. The password stays, so change it first if it may have leaked.`}
      submit="End access"
      onSubmit={end}
    />
  );
}
