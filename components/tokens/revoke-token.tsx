'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { Form } from '@/components/ui/form';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed } from '@/components/ui/time';
import type { Token } from '@/lib/accounts/tokens/token-schemas';

export function RevokeToken({ token }: { token: Token }): ReactNode {
  const router = useRouter();
  const list = useViewer().username === token.username ? '/profile/tokens' : '/admin/tokens';
  const revoke = (): Promise<void> =>
    callApi('DELETE', `/api/v1/tokens/${token.id}`).then(() => router.push(list));
  return (
    <PageFrame title="Revoke token" parent={{ href: `/profile/tokens/${token.id}`, label: token.name }}>
      <Facts
        facts={{
          Name: <bdi>{token.name}</bdi>,
          Token: <code>{token.masked}</code>,
          'Last used': <LastUsed of={token} />,
        }}
      />
      <Form
        action={useAction()}
        submit="Revoke token"
        look="danger"
        aside={<ButtonLink href={list}>Cancel</ButtonLink>}
        onSubmit={revoke}
      >
        <p>
          Every client that uses this token, and every session made from it, stops working from its next
          request. This cannot be undone.
        </p>
      </Form>
    </PageFrame>
  );
}
