import { collectionLabel, folderLabel, kindLabel, tagLabel } from '@/lib/knowledge/indexing/labels';
import type { ChunkFilter } from '@/lib/knowledge/segments/rank';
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
