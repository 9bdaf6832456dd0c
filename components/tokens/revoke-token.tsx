'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { Choice, Form, Group } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed } from '@/components/ui/time';
import type { Descendants } from '@/lib/accounts/revocation/descendants';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import { DescendantRows } from './descendants';

/** Each value is that of the route's `descendants`. */
const ENDINGS = {
  '': [
    'End the tokens, and keep the team JWTs',
    'Teams go on working, as they should when Daedalus gets a new token.',
  ],
  true: [
    'End the tokens and the team JWTs',
    'Choose this after a leak. A team works again once you rotate it.',
  ],
  false: ['Keep the tokens and the team JWTs', 'Choose this only if nobody else has had the secret.'],
};
export type Ending = keyof typeof ENDINGS;

export function EndingChoice({
  legend,
  ending,
  onChange,
}: {
  legend: string;
  ending: Ending;
  onChange(ending: Ending): void;
}): ReactNode {
  return (
    <Group legend={legend}>
      {Object.entries(ENDINGS).map(([value, [label, hint]]) => (
        <Choice
          key={value}
          type="radio"
          name="descendants"
          value={value}
          label={label}
          hint={hint}
          checked={ending === value}
          onChange={() => onChange(value as Ending)}
        />
      ))}
    </Group>
  );
}

function Fate({
  title,
  made,
  tokens,
  teams,
}: {
  title: string;
  made: Descendants;
  tokens: boolean;
  teams: boolean;
}): ReactNode {
  const shown = {
    ...made,
    ...(!tokens && { tokens: [], token_count: 0 }),
    ...(!teams && { teams: [], team_count: 0 }),
  };
  return (
    shown.token_count + shown.team_count > 0 && (
      <div className="grid gap-2">
        <h2 className="font-medium">{title}</h2>
        <DescendantRows label={title} {...shown} />
      </div>
    )
  );
}

export function RevokeToken({ token, made }: { token: Token; made: Descendants }): ReactNode {
  const router = useRouter();
  const [ending, setEnding] = useState<Ending>(token.status === 'revoked' ? 'true' : '');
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
            <EndingChoice
              legend={`It handed out ${count(made.token_count, 'token')} and ${count(made.team_count, 'team JWT')}`}
              ending={ending}
              onChange={setEnding}
            />
            <Fate title="These end too" made={made} tokens={ending !== 'false'} teams={ending === 'true'} />
            <Fate
              title="These keep working"
              made={made}
              tokens={ending === 'false'}
              teams={ending !== 'true'}
            />
          </>
        )}
      </Form>
    </PageFrame>
  );
}
