'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { LAST_USED_COLUMN } from '@/components/access/credential-status';
import { teamNameColumn } from '@/components/teams/team-list';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { FormDialog } from '@/components/ui/dialog';
import { capitalised, count } from '@/components/ui/format';
import { Badge } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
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
        <DataTable<Team>
          label="teams"
          prefix="teams_"
          searchable={false}
          path={`/api/v1/teams?all=true&kid=${kid}`}
          pageSize={5}
          empty={null}
          keyOf={({ id }) => id}
          columns={[teamNameColumn(({ owner }) => [owner]), LAST_USED_COLUMN]}
        />
      )}
    </FormDialog>
  );
}

export function SigningKeyList({ initial }: { initial?: FirstView<SigningKey> }): ReactNode {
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
      <DataTable<SigningKey>
        label="keys"
        searchable={false}
        path="/api/v1/signing-keys"
        initial={initial}
        empty={null}
        keyOf={({ kid }) => kid}
        columns={[
          {
            header: 'Key',
            cell: (key) => (
              <RowTitle
                title={key.kid}
                details={[
                  key.retired_at ? (
                    <>
                      Retired <Time at={key.retired_at} />
                    </>
                  ) : (
                    `Used by ${count(key.team_count, 'team')}`
                  ),
                ]}
              />
            ),
          },
          {
            header: 'Status',
            selfEvident: true,
            cell: ({ status }) => <Badge tone={TONES[status]}>{capitalised(status)}</Badge>,
          },
          { header: 'Created', cell: ({ created_at: at }) => <Time at={at} /> },
        ]}
        actions={(key) => !key.retired_at && <RetireKey {...key} />}
      />
    </PageFrame>
  );
}
