'use client';

import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { SelectField } from '@/components/ui/form';
import { SearchBox } from '@/components/ui/search-box';
import type { Page } from '@/lib/platform/schemas/paging';

type Named = { id: string; name: string };
type Option = [value: string, label: string];

const NOUNS = { token: 'Token', team: 'Team' };

async function findOptions(
  kind: keyof typeof NOUNS,
  q: string,
  chosen: string,
): Promise<{ options: Option[]; more: boolean }> {
  const { data, next_cursor } = await callApi<Page<Named>>(
    'GET',
    withQuery(`/api/v1/${kind}s`, { q, status: 'active' }),
  );
  const [chosenKind, id] = chosen.split(':');
  // The one that the URL names may be on a later page, or have stopped working.
  if (id && chosenKind === kind && !data.some((each) => each.id === id)) {
    const path = `${kind === 'token' ? '/api/v1/tokens' : '/mcp_server/api/teams'}/${encodeURIComponent(id)}`;
    data.unshift(await callApi<Named>('GET', path).catch(() => ({ id, name: 'not found' })));
  }
  return {
    options: data.map((each) => [`${kind}:${each.id}`, `${NOUNS[kind]}: ${each.name}`]),
    more: next_cursor !== null,
  };
}

/** Offers the newest tokens and teams that work, and any others by name. Its value is "kind:id", or empty. */
export function SearchAs({ initial }: { initial: string }): ReactNode {
  const [name, setName] = useState('');
  const [chosen, setChosen] = useState(initial);
  const { data = [] } = useQuery({
    queryKey: ['search-as', name, chosen],
    queryFn: () => Promise.all([findOptions('token', name, chosen), findOptions('team', name, chosen)]),
    placeholderData: keepPreviousData,
  });
  const options: Option[] = [['', 'Myself'], ...data.flatMap((found) => found.options)];
  if (!options.some(([value]) => value === chosen)) options.push([chosen, '…']);
  return (
    <div className="grid content-start gap-2">
      <SelectField
        label="Search as"
        name="as"
        options={options}
        value={chosen}
        onChange={({ target }) => setChosen(target.value)}
      />
      {(name || data.some(({ more }) => more)) && (
        <SearchBox label="Find a token or team" value={name} onChange={setName} />
      )}
    </div>
  );
}
