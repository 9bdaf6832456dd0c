'use client';

import type { ReactNode } from 'react';
import { CredentialStatus } from '@/components/access/credential-status';
import { Loaded } from '@/components/api/loaded';
import { ButtonLink, Buttons } from '@/components/ui/button';
import { Badge, Empty } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { Descendants } from '@/lib/accounts/revocation/descendants';

export function DescendantRows({
  label,
  tokens,
  token_count,
  teams,
  team_count,
}: Descendants & { label: string }): ReactNode {
  const more = token_count - tokens.length + team_count - teams.length;
  return (
    <>
      <Rows label={label}>
        {tokens.map((token) => (
          <Row
            key={token.id}
            title={token.name}
            href={`/profile/tokens/${token.id}`}
            badges={
              <>
                <Badge>Token</Badge>
                <CredentialStatus of={token} />
              </>
            }
            details={[
              token.scopes.join(', '),
              <>
                Created <Time at={token.created_at} />
              </>,
              <LastUsedNote key="used" of={token} />,
            ]}
          />
        ))}
        {teams.map((team) => (
          <Row
            key={team.id}
            title={team.name}
            href={`/teams/${team.id}`}
            badges={<Badge>Team JWT</Badge>}
            details={[`Of ${team.owner}`]}
          />
        ))}
      </Rows>
      {more > 0 && <p className="text-muted">And {more.toLocaleString('en')} more.</p>}
    </>
  );
}

export function DescendantsSection({ tokenId }: { tokenId: string }): ReactNode {
  return (
    <Section
      title="Tokens and team JWTs"
      about="What this token made or rotated, and what those did in turn. If it has leaked, so have they."
    >
      <Loaded<Descendants> path={`/api/v1/tokens/${tokenId}/descendants`}>
        {(made) =>
          made.token_count + made.team_count === 0 ? (
            <Empty title="No tokens or team JWTs in force" />
          ) : (
            <>
              <DescendantRows label="Tokens and team JWTs handed out" {...made} />
              <Buttons>
                <ButtonLink look="danger" href={`/profile/tokens/${tokenId}/revoke`}>
                  End them, with this token…
                </ButtonLink>
              </Buttons>
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
