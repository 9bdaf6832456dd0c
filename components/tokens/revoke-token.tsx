'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { Choice, Form } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed } from '@/components/ui/time';
import type { Descendants } from '@/lib/accounts/clean-up/descendants';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import { DescendantRows } from './descendants';

export function RevokeToken({ token, made }: { token: Token; made: Descendants }): ReactNode {
  const router = useRouter();
  const list = useViewer().username === token.username ? '/profile/tokens' : '/admin/tokens';
  const revoke = ({ descendants }: Record<string, string>): Promise<void> =>
    callApi('DELETE', withQuery(`/api/v1/tokens/${token.id}`, { descendants })).then(() => router.push(list));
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
          {token.status === 'revoked'
            ? 'This token is already revoked.'
            : 'Every client that uses this token, and every session and child token made from it, stops working from its next request. This cannot be undone.'}
        </p>
        {made.token_count + made.team_count > 0 && (
          <>
            <Choice
              name="descendants"
              value="true"
              defaultChecked={token.status === 'revoked'}
              label={`Also end the ${count(made.token_count, 'token')} and ${count(made.team_count, 'team JWT')} that it handed out`}
              hint="Do this if the token has leaked. Otherwise they keep working. A team works again once you rotate it."
            />
            <DescendantRows {...made} />
          </>
        )}
      </Form>
    </PageFrame>
  );
}
