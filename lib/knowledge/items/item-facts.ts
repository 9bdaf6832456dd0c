import { labelsOf } from '@/lib/index/entry/terms';
import type { SourceFacts } from '@/lib/index/entry/write';
import type { Query } from '@/lib/platform/db/library-scope';
import { openJson, openText } from '@/lib/platform/db/sealed-content';

/** What the index holds of an item. None of it changes unless the item's chunks are replaced. */
interface ItemFacts extends SourceFacts {
  /** What its chunks are indexed with: a document's title, or a memory's tags. */
  title: string;
}

interface FactsRow {
  uid: string;
  kind: string;
  title: string;
  source_ref: string;
  memory: string | null;
  collection_key: string | null;
  updated_at: Date;
}

const READ_FACTS = `
  SELECT uid, kind, title, source_ref, CASE WHEN kind = 'memory' THEN details END AS memory, updated_at,
    (SELECT name_key FROM collection WHERE uid = i.collection_uid) AS collection_key
  FROM item i WHERE uid = ANY ($1)`;

export const tagsAsTitle = (tags: readonly string[]): string => tags.join('\n\n');

function factsOf(row: FactsRow): ItemFacts {
  const { tags = [], boost = 0 } = row.memory ? openJson<{ tags: string[]; boost: number }>(row.memory) : {};
  return {
    title: row.memory ? tagsAsTitle(tags) : openText(row.title),
    labels: labelsOf({
      kind: row.kind,
      sourceRef: openText(row.source_ref),
      tags,
      collectionKey: row.collection_key,
    }),
    boost,
    updatedMs: row.updated_at.getTime(),
  };
}

/** By uid. An item that has been deleted is left out. */
export async function readItemFacts(query: Query, uids: readonly string[]): Promise<Map<string, ItemFacts>> {
  const rows = await query<FactsRow>(READ_FACTS, [[...new Set(uids)]]);
  return new Map(rows.map((row) => [row.uid, factsOf(row)]));
}
