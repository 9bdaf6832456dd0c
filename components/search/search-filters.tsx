'use client';

import type { ReactNode } from 'react';
import { Field, SelectField } from '@/components/ui/form';
import type { SearchInput } from '@/lib/knowledge/search/search-schemas';

const PLAIN_FIELDS = ['kind', 'source_prefix', 'updated_after', 'updated_before'];

const KINDS: [string, string][] = [
  ['', 'Documents and memories'],
  ['document', 'Documents'],
  ['memory', 'Memories'],
];

/** Leaves out the fields that are empty. */
export function filtersIn(values: Record<string, string>): Partial<SearchInput> {
  const tags = (values.tags ?? '').split(',').flatMap((tag) => tag.trim() || []);
  const given = PLAIN_FIELDS.flatMap((name) => (values[name]?.trim() ? [[name, values[name].trim()]] : []));
  return { ...Object.fromEntries(given), ...(tags.length > 0 && { tags }) };
}

/** `applied` is how many filters the last search had, so that none works unseen while this is closed. */
export function SearchFilters({ applied }: { applied: number }): ReactNode {
  return (
    <details className="rounded-md border px-3 py-2">
      <summary className="font-medium">Filters{applied > 0 && ` (${applied} applied)`}</summary>
      <div className="mt-3 mb-1 grid gap-4 sm:grid-cols-2">
        <SelectField label="Kind" name="kind" options={KINDS} />
        <Field label="Tags" name="tags" hint="Memories with all of these. Separate them with commas." />
        <Field label="Changed after" name="updated_after" type="date" hint="From 00:00 UTC on that day." />
        <Field label="Changed before" name="updated_before" type="date" hint="Up to 00:00 UTC on that day." />
        <Field
          label="Folder"
          name="source_prefix"
          hint="Documents in this folder or below it, such as wiki/hr/."
        />
      </div>
    </details>
  );
}
