'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { FormDialog } from '@/components/ui/dialog';
import { capitalised, count } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge } from '@/components/ui/status';
import { PageFrame, Row } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { Page } from '@/lib/platform/schemas/paging';
import type { SigningKey } from '@/lib/access/signing-keys/signing-keys';
import type { Team } from '@/lib/accounts/teams/team-schemas';

const TONES = { signing: 'good', verifying: 'info', retired: 'plain' } as const;

function RetireKey({ kid, team_count: teams }: SigningKey): ReactNode {
  const about =
    teams === 0
      ? 'No working JWT was signed with it, so nothing is cut off.'
      : `This cuts off ${count(teams, 'team')} from the next call, until each is rotated.`;
  return (
    <FormDialog
      button="Retire"
      of={kid}
      look="danger"
      title={
        <>
          Retire the key <code>{kid}</code>?
        </>
      }
      about={about}
      submit="Retire key"
      onSubmit={() => callApi('POST', `/api/v1/signing-keys/${kid}/retire`)}
    >
      {teams > 0 && (
        <PagedList<Team>
          label="teams"
          searchable={false}
          path={`/api/v1/teams?all=true&limit=5&kid=${kid}`}
          empty={null}
        >
          {(team) => (
            <Row
              key={team.id}
              title={team.name}
              href={`/teams/${team.id}`}
              details={[team.owner, <LastUsedNote key="used" of={team} />]}
            />
          )}
        </PagedList>
      )}
    </FormDialog>
  );
}

export function SigningKeyList({ initial }: { initial: Page<SigningKey> }): ReactNode {
  const rotate = (
    <FormDialog
      button="Rotate"
      look="primary"
      title="Add a new signing key?"
      about="It signs every JWT from now on. Nothing is cut off: older keys keep verifying until you retire them."
      submit="Add key"
      onSubmit={() => callApi('POST', '/api/v1/signing-keys/rotate')}
    />
  );
  return (
    <PageFrame
      title="Signing keys"
      about="The newest key signs team JWTs, and every unretired one verifies them."
      actions={rotate}
    >
      <PagedList label="keys" searchable={false} path="/api/v1/signing-keys" initial={initial} empty={null}>
        {(key) => (
          <Row
            key={key.kid}
            title={key.kid}
            badges={<Badge tone={TONES[key.status]}>{capitalised(key.status)}</Badge>}
            details={[
              <>
                Created <Time at={key.created_at} />
              </>,
              key.retired_at ? (
                <>
                  Retired <Time at={key.retired_at} />
                </>
              ) : (
                `Used by ${count(key.team_count, 'team')}`
              ),
            ]}
            actions={!key.retired_at && <RetireKey {...key} />}
          />
        )}
      </PagedList>
    </PageFrame>
  );
}
