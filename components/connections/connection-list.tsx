'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { grantSummary } from '@/components/tokens/token-list';
import {
  concernFilter,
  LAST_USED_COLUMN,
  STATUS_COLUMN,
  statusFilter,
} from '@/components/access/credential-status';
import { ownerColumn } from '@/components/people/owner-column';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { CopyButton } from '@/components/ui/copy-button';
import { FormDialog } from '@/components/ui/dialog';
import { Empty } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { LastUsedNote } from '@/components/ui/time';
import type { Connection } from '@/lib/accounts/oauth/connection-schemas';

export function RevokeConnection({ connection }: { connection: Connection }): ReactNode {
  return (
    <FormDialog
      button="Revoke"
      of={connection.name}
      look="danger"
      title={
        <>
          Revoke <bdi>{connection.name}</bdi>?
        </>
      }
      about={
        <>
          It is refused from its next call, and must be approved again. <LastUsedNote of={connection} />.
        </>
      }
      submit="Revoke connection"
      onSubmit={() => callApi('DELETE', `/api/v1/connections/${connection.id}`)}
    />
  );
}

/** `everyone` is the admin's view. */
export function ConnectionList({
  initial,
  everyone,
}: {
  initial?: FirstView<Connection>;
  everyone?: boolean;
}): ReactNode {
  const url = `${useViewer().publicUrl}/mcp`;
  const empty = (
    <Empty title="No connections yet" action={<CopyButton text={url} label="Copy the URL" look="primary" />}>
      Paste <code>{url}</code> into an MCP client. It sends you here to pick libraries, and needs no token.
    </Empty>
  );
  return (
    <PageFrame
      title={everyone ? 'All connections' : 'Connections'}
      about={
        everyone ? (
          "Find and revoke anyone's OAuth connection, by its name or its user."
        ) : (
          <>
            Clients that you approved through OAuth. To add one, give it <code>{url}</code>.
          </>
        )
      }
    >
      <DataTable<Connection>
        label="connections"
        path={`/api/v1/connections${everyone ? '?all=true' : ''}`}
        initial={initial}
        empty={empty}
        keyOf={({ id }) => id}
        filters={[
          {
            ...statusFilter(
              'active',
              'paused',
              ...(everyone ? (['owner_disabled'] as const) : []),
              'revoked',
            ),
            any: 'Not revoked',
          },
          concernFilter('unused'),
        ]}
        columns={[
          {
            header: 'Name',
            sort: 'name',
            cell: (connection) => (
              <RowTitle
                title={connection.name}
                href={`/profile/connections/${connection.id}`}
                details={[
                  connection.return_host ?? 'Device',
                  connection.scopes.join(', '),
                  grantSummary(connection),
                ]}
              />
            ),
          },
          everyone && ownerColumn(({ username }) => username),
          STATUS_COLUMN,
          LAST_USED_COLUMN,
        ]}
        actions={(connection) =>
          connection.status === 'active' && <RevokeConnection connection={connection} />
        }
      />
    </PageFrame>
  );
}
