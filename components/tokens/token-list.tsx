'use client';

import { useState, type ReactNode } from 'react';
import {
  concernFilter,
  LAST_USED_COLUMN,
  STATUS_COLUMN,
  statusFilter,
} from '@/components/access/credential-status';
import type { LibraryGrant } from '@/components/access/library-choice';
import { callApi, withQuery } from '@/components/api/call-api';
import { ownerColumn } from '@/components/people/owner-column';
import { DataTable } from '@/components/table/data-table';
import { BulkDialog, type Selection } from '@/components/table/selection';
import type { FirstView } from '@/components/table/use-listing';
import { ButtonLink } from '@/components/ui/button';
import { count } from '@/components/ui/format';
import { Empty } from '@/components/ui/status';
import { RowTitle } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import { EndingChoice, type Ending } from './revoke-token';

export function grantSummary({ all_libraries, allowed_libraries }: LibraryGrant): string {
  if (all_libraries) return 'All libraries';
  return allowed_libraries.length === 0
    ? 'No libraries'
    : count(allowed_libraries.length, 'library', 'libraries');
}

function RevokeTokens({ selection }: { selection: Selection<Token> }): ReactNode {
  const tokens = count(selection.rows.length, 'token');
  const [ending, setEnding] = useState<Ending>('');
  return (
    <BulkDialog
      selection={selection}
      describe={(token) => (
        <>
          <bdi>{token.name}</bdi>{' '}
          <span className="text-muted">
            of {token.username}. <LastUsedNote of={token} />
          </span>
        </>
      )}
      button="Revoke selected"
      onOpen={() => setEnding('')}
      look="danger"
      title={`Revoke ${tokens}?`}
      about="Every client, session and child token that uses one of these stops working from its next request. This cannot be undone."
      submit={`Revoke ${tokens}`}
      onSubmit={({ descendants }) =>
        selection.each(
          ({ id }) => callApi('DELETE', withQuery(`/api/v1/tokens/${id}`, { descendants })),
          (amount) => `Revoked ${count(amount, 'token')}.`,
        )
      }
    >
      <EndingChoice legend="What they handed out" ending={ending} onChange={setEnding} />
    </BulkDialog>
  );
}

function TokenTitle({ token }: { token: Token }): ReactNode {
  const { issued_by: issuer } = token;
  return (
    <RowTitle
      title={token.name}
      href={`/profile/tokens/${token.id}`}
      details={[
        <code key="masked">{token.masked}</code>,
        token.scopes.join(', '),
        grantSummary(token),
        issuer?.kind === 'session' && issuer.name !== token.username && `Issued by ${issuer.name}`,
      ]}
    />
  );
}

/** `everyone` is the admin's view. */
export function TokenList({
  initial,
  everyone,
}: {
  initial?: FirstView<Token>;
  everyone?: boolean;
}): ReactNode {
  const generate = (
    <ButtonLink look="primary" href="/profile/tokens/add">
      Generate API Token
    </ButtonLink>
  );
  const empty = (
    <Empty title="No tokens yet" action={generate}>
      A token lets an MCP client search the libraries that you pick, or lets Daedalus manage your workspaces.
    </Empty>
  );
  return (
    <DataTable<Token>
      label="tokens"
      path={`/api/v1/tokens${everyone ? '?all=true' : ''}`}
      initial={initial}
      empty={empty}
      keyOf={({ id }) => id}
      filters={[
        statusFilter(
          'active',
          'paused',
          'expired',
          'revoked',
          ...(everyone ? (['owner_disabled'] as const) : []),
        ),
        concernFilter('unused', 'never_expires', 'expires_soon', 'old_secret_in_use'),
      ]}
      columns={[
        { header: 'Name', sort: 'name', cell: (token) => <TokenTitle token={token} /> },
        everyone && ownerColumn(({ username }) => username),
        STATUS_COLUMN,
        LAST_USED_COLUMN,
        {
          header: 'Expires',
          sort: 'expires',
          cell: ({ status, expires_at: at }) => status !== 'revoked' && (at ? <Time at={at} /> : 'Never'),
        },
      ]}
      actions={({ id, name, status }) =>
        status !== 'revoked' && (
          <ButtonLink look="danger" href={`/profile/tokens/${id}/revoke`} aria-label={`Revoke ${name}`}>
            Revoke
          </ButtonLink>
        )
      }
      bulk={{
        nameOf: ({ name }) => name,
        may: ({ status }) => status !== 'revoked',
        actions: (selection) => <RevokeTokens selection={selection} />,
      }}
    />
  );
}
