'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { grantSummary } from '@/components/tokens/token-list';
import { CopyButton } from '@/components/ui/copy-button';
import { FormDialog } from '@/components/ui/dialog';
import { PagedList } from '@/components/ui/paged-list';
import { Empty } from '@/components/ui/status';
import { PageFrame, Row } from '@/components/ui/structure';
import { LastUsedNote } from '@/components/ui/time';
import type { Connection } from '@/lib/accounts/oauth/connection-schemas';
import type { Page } from '@/lib/platform/schemas/paging';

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
  initial: Page<Connection>;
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
      <PagedList
        label="connections"
        path={`/api/v1/connections${everyone ? '?all=true' : ''}`}
        initial={initial}
        empty={empty}
      >
        {(connection) => (
          <Row
            key={connection.id}
            title={connection.name}
            href={`/profile/connections/${connection.id}`}
            details={[
              everyone && connection.username,
              connection.return_host ?? 'Device',
              connection.scopes.join(', '),
              grantSummary(connection),
              <LastUsedNote key="used" of={connection} />,
            ]}
            actions={<RevokeConnection connection={connection} />}
          />
        )}
      </PagedList>
    </PageFrame>
  );
}
