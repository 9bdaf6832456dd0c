'use client';

import type { ReactNode } from 'react';
import { LAST_USED_COLUMN } from '@/components/access/credential-status';
import { callApi } from '@/components/api/call-api';
import { ownerColumn } from '@/components/people/owner-column';
import { DataTable } from '@/components/table/data-table';
import { BulkDialog, type Selection } from '@/components/table/selection';
import type { FirstView } from '@/components/table/use-listing';
import { FormDialog } from '@/components/ui/dialog';
import { count } from '@/components/ui/format';
import { Badge, Empty } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { Session } from '@/lib/accounts/sessions/list-sessions';

const METHODS = {
  password: 'Password',
  token: 'Made from a token',
  sso: 'Single sign-on',
  passkey: 'Passkey',
};

function clientName(userAgent: string | null): string | null {
  const first = (names: Record<string, string>): string | undefined =>
    Object.entries(names).find(([mark]) => userAgent?.includes(mark))?.[1];
  const browser = first({ 'Edg/': 'Edge', 'Firefox/': 'Firefox', 'Chrome/': 'Chrome', 'Safari/': 'Safari' });
  const system = first({
    Android: 'Android',
    'like Mac': 'iOS',
    Windows: 'Windows',
    Macintosh: 'macOS',
    Linux: 'Linux',
  });
  return browser && system ? `${browser} on ${system}` : userAgent;
}

const revoke = ({ id }: Session): Promise<void> => callApi('DELETE', `/sessions/${id}`);

function RevokeSession({ session, name }: { session: Session; name: string }): ReactNode {
  return (
    <FormDialog
      button="Revoke"
      of={name}
      look="danger"
      title={
        <>
          Revoke <bdi>{name}</bdi>?
        </>
      }
      about={
        <>
          {session.current ? 'You are signed out at once.' : 'It is signed out from its next request.'}{' '}
          <LastUsedNote of={session} />.
        </>
      }
      submit="Revoke session"
      onSubmit={() => revoke(session)}
    />
  );
}

function RevokeSessions({
  selection,
  nameOf,
}: {
  selection: Selection<Session>;
  nameOf(session: Session): string;
}): ReactNode {
  const sessions = count(selection.rows.length, 'session');
  return (
    <BulkDialog
      selection={selection}
      describe={(session) => (
        <>
          <bdi>{nameOf(session)}</bdi>.{' '}
          <span className="text-muted">
            <bdi>{[clientName(session.client), session.address].filter(Boolean).join(', ')}</bdi>.{' '}
            <LastUsedNote of={session} />
          </span>
        </>
      )}
      button="Revoke selected"
      look="danger"
      title={`Revoke ${sessions}?`}
      about="Each is signed out from its next request. Tokens keep working."
      submit={`Revoke ${sessions}`}
      onSubmit={() => selection.each(revoke, (amount) => `Revoked ${count(amount, 'session')}.`)}
    />
  );
}

/** `everyone` is the admin's view. */
export function SessionList({
  initial,
  everyone,
}: {
  initial?: FirstView<Session>;
  everyone?: boolean;
}): ReactNode {
  const nameOf = ({ username, label }: Session): string =>
    `${everyone ? `${username}: ` : ''}${label ?? 'Session'}`;
  const revokeOthers = (
    <FormDialog
      button="Revoke all others"
      look="danger"
      title="Revoke all your other sessions?"
      about="Every other browser and command line is signed out from its next request. Tokens keep working."
      submit="Revoke sessions"
      onSubmit={() => callApi('POST', '/api/v1/sessions/revoke-others')}
    />
  );
  return (
    <PageFrame
      title={everyone ? 'All sessions' : 'Sessions'}
      about={`Where ${everyone ? 'people' : 'you'} are signed in. A revoked session ends on its next request.`}
      actions={!everyone && revokeOthers}
    >
      <DataTable<Session>
        label="sessions"
        path={`/sessions${everyone ? '?all=true' : ''}`}
        initial={initial}
        empty={<Empty title="No open sessions" />}
        keyOf={({ id }) => id}
        filters={[
          {
            name: 'method',
            label: 'Signed in by',
            any: 'Any way of signing in',
            options: Object.entries(METHODS),
          },
        ]}
        columns={[
          {
            header: 'Session',
            cell: (session) => (
              <RowTitle
                title={session.label ?? 'Session'}
                badges={session.current && <Badge tone="good">This session</Badge>}
                details={[clientName(session.client), session.address, METHODS[session.method]]}
              />
            ),
          },
          everyone && ownerColumn(({ username }) => username, 'User'),
          LAST_USED_COLUMN,
          { header: 'Ends', sort: 'expires', cell: ({ expires_at: at }) => <Time at={at} /> },
        ]}
        actions={(session) => <RevokeSession session={session} name={nameOf(session)} />}
        bulk={{
          nameOf,
          // Ending this session would stop the work halfway.
          may: ({ current }) => !current,
          actions: (selection) => <RevokeSessions selection={selection} nameOf={nameOf} />,
        }}
      />
    </PageFrame>
  );
}
