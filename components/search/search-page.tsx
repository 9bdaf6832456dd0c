'use client';

import { useQuery } from '@tanstack/react-query';
import { Fragment, useState, type ReactNode } from 'react';
import { callApi, type ApiError } from '@/components/api/call-api';
import type { Action } from '@/components/api/use-action';
import { useViewer } from '@/components/shell/viewer';
import { Field, Form, SelectField } from '@/components/ui/form';
import { Notice } from '@/components/ui/status';
import { PageFrame } from '@/components/ui/structure';
import { useUrlState } from '@/components/ui/use-url-state';
import type { HighlightedResult } from '@/lib/knowledge/search/search-as';
import { SearchAs } from './search-as';
import { FILTER_FIELDS, filtersIn, SearchFilters } from './search-filters';
import { OutOfReach, Results, RESULTS_ASKED } from './search-results';

const MODES: [string, string][] = [
  ['hybrid', 'Words and meaning'],
  ['keyword', 'Words only'],
  ['meaning', 'Meaning only'],
];

const FIELDS = ['query', 'mode', 'library', 'as', ...FILTER_FIELDS];

type Values = Record<string, string | undefined>;

const keyOf = (values: Values): string => JSON.stringify(FIELDS.map((name) => values[name] || ''));

/** The URL holds the search, so Back from a result shows the results again. */
export function SearchPage({ libraries }: { libraries: [uid: string, name: string][] }): ReactNode {
  const { signedIn } = useViewer();
  const { values, set } = useUrlState();
  const key = keyOf(values);
  // The fields are filled in anew when the URL changes by itself, as on Back, and not when the form changed it.
  const [form, setForm] = useState({ key, version: 0 });
  if (form.key !== key) setForm({ key, version: form.version + 1 });

  const [kind = '', id] = values.as?.split(':') ?? [];
  const credential = id ? { kind, id } : null;
  const filters = filtersIn(values);
  const {
    data: found,
    error,
    isFetching,
    refetch,
  } = useQuery<HighlightedResult, ApiError>({
    queryKey: ['search', key],
    queryFn: () =>
      callApi('POST', '/api/v1/search-as', {
        query: values.query,
        mode: values.mode,
        library_uid: values.library,
        ...filters,
        credential,
        limit: RESULTS_ASKED,
      }),
    enabled: !!values.query,
    refetchOnWindowFocus: false,
  });
  const action: Action = {
    pending: false,
    error: error ?? undefined,
    run: (work) => work().then(() => true),
  };

  async function run(sent: Values): Promise<void> {
    const asked: Values = { ...sent, mode: sent.mode === 'hybrid' ? undefined : sent.mode };
    if (keyOf(asked) === key) return void (values.query && refetch());
    setForm({ ...form, key: keyOf(asked) });
    set(Object.fromEntries(FIELDS.map((name) => [name, asked[name]])));
  }
  return (
    <PageFrame title="Search" about="See what you, or one of your tokens or teams, would find.">
      <Form
        action={action}
        fields={['query']}
        submit="Search"
        aside={
          <span role="status" className="text-muted">
            {isFetching && 'Searching…'}
          </span>
        }
        onSubmit={run}
      >
        <Fragment key={form.version}>
          <Field
            label="Query"
            name="query"
            type="search"
            defaultValue={values.query}
            hint="Ask a question, or put an exact phrase in double quotes."
            autoFocus={!values.query}
          />
          {/* Results that are on the page must not be left standing under another choice. */}
          <div
            className="grid gap-4 md:grid-cols-3"
            onChange={({ target }) =>
              values.query && target instanceof HTMLSelectElement && target.form?.requestSubmit()
            }
          >
            <SelectField
              label="Library"
              name="library"
              options={[['', 'All'], ...libraries]}
              defaultValue={values.library}
            />
            <SelectField label="Match by" name="mode" options={MODES} defaultValue={values.mode} />
            {signedIn && <SearchAs initial={values.as ?? ''} />}
          </div>
          <SearchFilters values={values} />
        </Fragment>
      </Form>
      {found && !error && (
        <>
          {credential && <OutOfReach found={found} credential={credential} />}
          {found.note && <Notice>{found.note}</Notice>}
          <Results found={found} filtered={Object.keys(filters).length > 0 || !!values.library} />
        </>
      )}
    </PageFrame>
  );
}
