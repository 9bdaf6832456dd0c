'use client';

import type { ReactNode } from 'react';
import { Field, SelectField } from '@/components/ui/form';
import type { SearchInput } from '@/lib/knowledge/search/search-schemas';

const PLAIN_FIELDS = ['kind', 'source_prefix', 'updated_after', 'updated_before'];
export const FILTER_FIELDS = [...PLAIN_FIELDS, 'tags'];

const KINDS: [string, string][] = [
  ['', 'Documents and memories'],
  ['document', 'Documents'],
  ['memory', 'Memories'],
];

/** Leaves out the fields that are empty. */
export function filtersIn(values: Record<string, string | undefined>): Partial<SearchInput> {
  const tags = (values.tags ?? '').split(',').flatMap((tag) => tag.trim() || []);
  const given = PLAIN_FIELDS.flatMap((name) => (values[name]?.trim() ? [[name, values[name].trim()]] : []));
  return { ...Object.fromEntries(given), ...(tags.length > 0 && { tags }) };
}

/** It says how many filters the last search had, so that none works unseen while this is closed. */
export function SearchFilters({ values }: { values: Record<string, string | undefined> }): ReactNode {
  const applied = Object.keys(filtersIn(values)).length;
  const named = (name: string) => ({ name, defaultValue: values[name] });
  return (
    <details className="rounded-md border px-3 py-2">
      <summary className="font-medium">Filters{applied > 0 && ` (${applied} applied)`}</summary>
      <div className="mt-3 mb-1 grid gap-4 sm:grid-cols-2">
        <SelectField label="Kind" {...named('kind')} options={KINDS} />
        <Field
          label="Tags"
          {...named('tags')}
          hint="Memories with all of these. Separate them with commas."
        />
        <Field
          label="Changed after"
          {...named('updated_after')}
          type="date"
          hint="From 00:00 UTC on that day."
        />
        <Field
          label="Changed before"
          {...named('updated_before')}
          type="date"
          hint="Up to 00:00 UTC on that day."
        />
        <Field
          label="Folder"
          {...named('source_prefix')}
          hint="Documents in this folder or below it, such as wiki/hr/."
        />
      </div>
    </details>
  );
}
