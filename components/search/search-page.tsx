'use client';

import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useViewer } from '@/components/shell/viewer';
import { Field, Form, SelectField } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { SearchBox } from '@/components/ui/search-box';
import { Empty, Notice } from '@/components/ui/status';
import { PageFrame, Row, Rows, Section } from '@/components/ui/structure';
import { citation, itemPath } from '@/lib/knowledge/items/citation';
import type { Page } from '@/lib/platform/schemas/paging';
import type { HighlightedResult } from '@/lib/knowledge/search/search-as';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import { filtersIn, SearchFilters } from './search-filters';

type Hit = HighlightedResult['results'][number];

const MODES: [string, string][] = [
  ['hybrid', 'Words and meaning'],
  ['keyword', 'Words only'],
  ['meaning', 'Meaning only'],
];
const MATCHED: Record<Hit['matched_by'], string> = {
  both: 'Matched by words and meaning',
  keyword: 'Matched by words',
  meaning: 'Matched by meaning',
};

/** A document's path, where its title does not say it already. */
const pathOf = ({ source_ref, item_title, item_uid }: Hit): string =>
  source_ref === item_title || source_ref === `memory:${item_uid}` ? '' : source_ref;

function Highlighted({ hit: { text_preview: text, highlights } }: { hit: Hit }): ReactNode {
  const parts: ReactNode[] = [];
  let shown = 0;
  for (const { start, end } of highlights) {
    // Matches may overlap, as pairs of Chinese characters do.
    if (end <= shown) continue;
    parts.push(text.slice(shown, start), <mark key={end}>{text.slice(Math.max(start, shown), end)}</mark>);
    shown = end;
  }
  return (
    <p dir="auto">
      {parts}
      {text.slice(shown)}
    </p>
  );
}

function Results({ found, filtered }: { found: HighlightedResult; filtered: boolean }): ReactNode {
  const searched = count(found.library_count, 'library', 'libraries');
  if (found.results.length === 0) {
    return (
      <Empty title="Nothing found">
        {found.library_count === 0
          ? 'This credential reaches no library.'
          : `No text in ${searched} matches. Try other words${filtered ? ', or fewer filters' : ''}.`}
      </Empty>
    );
  }
  return (
    <Section title={`${count(found.results.length, 'result')} from ${searched}`}>
      <Rows label="Results">
        {found.results.map((hit) => (
          <Row
            key={hit.chunk_uid}
            title={hit.item_title}
            href={itemPath(hit.library_uid, hit.item_uid, hit.chunk_uid)}
            details={[
              hit.library_name,
              pathOf(hit),
              citation(hit),
              MATCHED[hit.matched_by],
              `Score ${hit.score.toFixed(2)}`,
            ]}
          >
            <Highlighted hit={hit} />
          </Row>
        ))}
      </Rows>
    </Section>
  );
}

/** Offers the newest tokens and teams, and any others by name. */
function SearchAs(): ReactNode {
  const [name, setName] = useState('');
  const { data } = useQuery({
    queryKey: ['search-as', name],
    queryFn: () =>
      Promise.all([
        callApi<Page<Token>>('GET', withQuery('/api/v1/tokens', { q: name })),
        callApi<Page<Team>>('GET', withQuery('/api/v1/teams', { q: name })),
      ]),
    placeholderData: keepPreviousData,
  });
  const [tokens, teams] = data ?? [];
  const options: [string, string][] = [
    ['', 'Myself'],
    ...(tokens?.data ?? [])
      .filter(({ status }) => status === 'active')
      .map(({ id, name }): [string, string] => [`token:${id}`, `Token: ${name}`]),
    ...(teams?.data ?? [])
      .filter(({ active }) => active)
      .map(({ id, name }): [string, string] => [`team:${id}`, `Team: ${name}`]),
  ];
  return (
    <div className="grid gap-2">
      <SelectField label="Search as" name="as" options={options} />
      {(name || tokens?.next_cursor || teams?.next_cursor) && (
        <SearchBox label="Find a token or team" value={name} onChange={setName} />
      )}
    </div>
  );
}

export function SearchPage(): ReactNode {
  const { signedIn } = useViewer();
  const action = useAction({ reload: false });
  const [found, setFound] = useState<HighlightedResult>();
  const [filterCount, setFilterCount] = useState(0);
  async function run({ query, mode, as = '', ...values }: Record<string, string>): Promise<void> {
    const [kind, id] = as.split(':');
    const filters = filtersIn(values);
    setFilterCount(Object.keys(filters).length);
    setFound(
      await callApi('POST', '/api/v1/search-as', {
        query,
        mode,
        ...filters,
        credential: id ? { kind, id } : null,
      }),
    );
  }
  return (
    <PageFrame title="Search" about="See what you, or one of your tokens or teams, would find.">
      <Form action={action} fields={['query']} submit="Search" onSubmit={run}>
        <Field
          label="Query"
          name="query"
          type="search"
          hint="Ask a question, or put an exact phrase in double quotes."
          autoFocus
        />
        <div className="grid gap-4 md:grid-cols-2">
          <SelectField label="Match by" name="mode" options={MODES} />
          {signedIn && <SearchAs />}
        </div>
        <SearchFilters applied={filterCount} />
      </Form>
      {found?.note && !action.error && <Notice>{found.note}</Notice>}
      {found && !action.error && <Results found={found} filtered={filterCount > 0} />}
    </PageFrame>
  );
}
