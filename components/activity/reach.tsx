'use client';

import { useState, type ReactNode } from 'react';
import { Loaded } from '@/components/api/loaded';
import { libraryPath } from '@/components/libraries/library-list';
import { useViewer } from '@/components/shell/viewer';
import { DataTable } from '@/components/table/data-table';
import { SearchBox } from '@/components/ui/search-box';
import { Badge, Empty, Notice } from '@/components/ui/status';
import { Row, Rows, RowTitle, Section } from '@/components/ui/structure';
import type { Reach } from '@/lib/oversight/usage/credential-reach';
import type { Reader } from '@/lib/oversight/usage/library-readers';
import { credentialPage } from '@/lib/platform/config/console-paths';

const MAX_SHOWN = 50;

const REASONS: Record<Reader['reason'], string> = {
  membership: 'By membership',
  workspace: 'As an attached workspace',
  shared: 'Because the library is shared',
  admin: 'As an admin',
  no_access: 'The library was deleted or merged, or the user is no longer a member.',
  readers_may_not_connect: 'The user is a reader, and this library does not let readers connect.',
  not_accepted: 'The user has not accepted this library yet.',
  team_paused: 'The team is paused.',
};

function reasonOf({ reason, groups }: Pick<Reader, 'reason' | 'groups'>): string[] {
  const through =
    groups.length > 0 && `Through the ${groups.length > 1 ? 'groups' : 'group'} ${groups.join(', ')}`;
  return through && reason === 'membership' ? [through] : [REASONS[reason], through || ''];
}

const KINDS = { user: 'User', token: 'Token', team: 'Team', oauth: 'Connection' };

const AccessBadge = ({ writable }: { writable: boolean }): ReactNode => (
  <Badge tone="good">{writable ? 'Reads and writes' : 'Reads'}</Badge>
);

function ReachRows({ libraries, missing_workspaces: missing }: Reach): ReactNode {
  const [typed, setTyped] = useState('');
  const rows = [
    ...libraries
      .toSorted((a, b) => Number(a.reachable) - Number(b.reachable))
      .map(({ uid, name, reachable, writable, publishable, ...why }) => ({
        id: uid,
        title: name ?? uid,
        badges: (
          <>
            {reachable && <AccessBadge writable={writable} />}
            {publishable && <Badge tone="good">Publishes</Badge>}
            {!reachable && !publishable && <Badge tone="warn">Not reachable</Badge>}
          </>
        ),
        details: reasonOf(why),
      })),
    ...missing.map((id) => ({
      id: `missing ${id}`,
      title: id,
      badges: <Badge tone="warn">Not reachable</Badge>,
      details: ["The team's owner has no workspace with this id yet."],
    })),
  ];
  if (rows.length === 0)
    return <Empty title="It reaches no library">Its searches succeed, and find nothing.</Empty>;
  const matches = rows.filter(({ title }) => title.toLowerCase().includes(typed.toLowerCase()));
  return (
    <>
      {rows.length > MAX_SHOWN && (
        <SearchBox label={`Search all ${rows.length}`} value={typed} onChange={setTyped} />
      )}
      <Rows label="Libraries reached">
        {matches.slice(0, MAX_SHOWN).map(({ id, ...row }) => (
          <Row key={id} {...row} />
        ))}
      </Rows>
    </>
  );
}

export function ReachSection({ path }: { path: string }): ReactNode {
  return (
    <Section title="What it can reach" about="As of now, from the same check that its requests go through.">
      <Loaded<Reach> path={`${path}/reach`}>
        {(reach) =>
          reach.refusal && !reach.libraries.some(({ publishable }) => publishable) ? (
            <Notice tone="warn">It reaches nothing. {reach.refusal}</Notice>
          ) : (
            <ReachRows {...reach} />
          )
        }
      </Loaded>
    </Section>
  );
}

export function Readers({ libraryUid }: { libraryUid: string }): ReactNode {
  const { username: me, scopes } = useViewer();
  return (
    <Section title="Who can read it" about="Every user and credential, as of now.">
      <DataTable<Reader>
        label="readers"
        prefix="readers_"
        path={libraryPath(libraryUid, '/readers')}
        empty={<Empty title="Nobody can read it" />}
        keyOf={({ kind, id }) => kind + id}
        filters={[{ name: 'kind', label: 'Kind of reader', any: 'Any kind', options: Object.entries(KINDS) }]}
        columns={[
          {
            header: 'Name',
            cell: (reader) => (
              <RowTitle
                title={reader.name}
                href={reader.username === me || scopes.includes('admin') ? credentialPage(reader) : undefined}
                badges={<Badge>{KINDS[reader.kind]}</Badge>}
                details={[reader.kind !== 'user' && `Of ${reader.username}`, ...reasonOf(reader)]}
              />
            ),
          },
          {
            header: 'Access',
            selfEvident: true,
            cell: ({ writable }) => <AccessBadge writable={writable} />,
          },
        ]}
      />
    </Section>
  );
}
