import type { ChunkFilter } from '@/lib/index/entry/query';
import { collectionLabel, folderLabel, kindLabel, tagLabel } from '@/lib/index/entry/terms';
import type { Query } from '@/lib/platform/db/library-scope';
import { isUuid } from '@/lib/platform/schemas/fields';
import type { SearchInput } from './search-schemas';

const msOf = (time: string | null | undefined): number | undefined => (time ? Date.parse(time) : undefined);

/** Undefined when nothing can pass, because the collection is not one of these libraries'. */
export async function readFilter(query: Query, input: SearchInput): Promise<ChunkFilter | undefined> {
  const { kind, tags, source_prefix: prefix, collection_uid: collectionUid } = input;
  const labels = [kind && kindLabel(kind), prefix && folderLabel(prefix), ...(tags ?? []).map(tagLabel)];
  const filter = {
    labels: labels.flatMap((label) => label || []),
    updatedAfterMs: msOf(input.updated_after),
    updatedBeforeMs: msOf(input.updated_before),
  };
  if (!collectionUid) return filter;
  const text = 'SELECT library_uid, name_key FROM collection WHERE uid = $1';
  const [found] = isUuid(collectionUid)
    ? await query<{ library_uid: string; name_key: string }>(text, [collectionUid])
    : [];
  return (
    found && {
      ...filter,
      libraryUid: found.library_uid,
      labels: [...filter.labels, collectionLabel(found.name_key)],
    }
  );
}

/** Why these filters may have left nothing. */
export function filterNotes({ tags, source_prefix, updated_after, updated_before }: SearchInput): string[] {
  const reversed = (msOf(updated_after) ?? -Infinity) >= (msOf(updated_before) ?? Infinity);
  return [
    reversed && 'No item can pass, because updated_after is not earlier than updated_before.',
    !!tags?.length && 'Only memories have tags, and a memory must have all that are given.',
    !!source_prefix && 'The folder must be given by whole names, in the case that source_ref has them.',
  ].flatMap((note) => note || []);
}
