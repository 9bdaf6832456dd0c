'use client';

import { useState, type ReactNode } from 'react';
import { Choice, FieldError, Group } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Picker } from '@/components/ui/picker';
import { Notice } from '@/components/ui/status';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';

const NOT_FOR_AGENTS =
  'Readers may not connect agents to it. Its owner can allow that in the library’s settings.';

export interface LibraryGrant {
  allowed_libraries: string[];
  all_libraries: boolean;
}

export function LibraryChoice({
  libraries,
  grant,
  onChange,
}: {
  libraries: LibraryOption[];
  grant: LibraryGrant;
  onChange(change: Partial<LibraryGrant>): void;
}): ReactNode {
  const [lost] = useState(() =>
    grant.allowed_libraries.filter((uid) => !libraries.some((library) => library.uid === uid)),
  );
  const options = [
    ...libraries.map(({ uid, name, workspace_id, item_count, may_connect }) => ({
      value: uid,
      label: name,
      barred: !may_connect,
      hint: may_connect ? `${workspace_id ? 'Workspace, ' : ''}${count(item_count, 'item')}` : NOT_FOR_AGENTS,
    })),
    ...lost.map((uid) => ({ value: uid, label: uid, hint: 'No longer reachable' })),
  ];
  return (
    <Group legend="Libraries">
      <Choice
        label="All my libraries"
        hint="Includes those that you create or accept later."
        checked={grant.all_libraries}
        onChange={(event) => onChange({ all_libraries: event.target.checked, allowed_libraries: [] })}
      />
      {(!grant.all_libraries || grant.allowed_libraries.length > 0) && (
        <Picker
          label="libraries"
          options={options}
          picked={grant.allowed_libraries}
          onChange={(allowed_libraries) => onChange({ allowed_libraries })}
        />
      )}
      <FieldError name="allowed_libraries" />
    </Group>
  );
}

/** One sentence on what a token or connection will reach. */
export function ReachSentence({
  noun,
  libraries,
  grant,
  scopes,
}: {
  noun: string;
  libraries: LibraryOption[];
  grant: LibraryGrant;
  scopes: string[];
}): ReactNode {
  const reached = libraries.filter(
    ({ uid, may_connect }) => may_connect && grant.allowed_libraries.includes(uid),
  );
  const reads = scopes.includes('write') ? 'read and write' : scopes.includes('read') && 'read';
  const verb = [reads, scopes.includes('ingest') && 'publish documents to'].filter(Boolean).join(', and ');
  const manages = scopes.includes('manage') && 'manage your workspaces, teams, libraries and tokens';
  const administers = scopes.includes('admin') && 'administer this server';
  const powers = [manages, administers].filter(Boolean).join(', and ');
  if (!verb || (!grant.all_libraries && reached.length === 0)) {
    return (
      <Notice tone={powers ? 'info' : 'warn'}>
        This {noun} {powers && `can ${powers}, but `}reaches no library, so{' '}
        {reads || !verb ? 'its searches will find nothing' : 'it can publish nowhere'}.
      </Notice>
    );
  }
  const what = grant.all_libraries ? (
    'all your libraries, now and later'
  ) : reached.length === 1 ? (
    <bdi>{reached[0]?.name}</bdi>
  ) : (
    `${reached.length} libraries`
  );
  return (
    <Notice>
      <span>
        This {noun} can {verb} {what}
        {powers && `, and ${powers}`}.
      </span>
    </Notice>
  );
}
