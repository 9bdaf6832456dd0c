import { chunksWithWords, inSnapshot } from '@/lib/index/entry/query';
import { fold, plainForm } from '@/lib/index/entry/terms';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import { readSort, type Sort } from '@/lib/platform/schemas/paging';

const BATCH_ROWS = 2000;

/** Its values are the libraries, a collection or null, a kind or null, and the uid to list on from or null. */
export const ITEMS_IN_SCOPE = `item i WHERE i.library_uid = ANY ($1) AND ($2::uuid IS NULL OR i.collection_uid = $2)
  AND ($3::text IS NULL OR i.kind = $3) AND ($4::uuid IS NULL OR i.uid < $4)`;
export type ItemScope = [libraries: readonly string[], collectionUid: string | null, kind: string | null];

const READ_NAMES = `SELECT uid, title, CASE WHEN kind = 'document' THEN source_ref END AS path, size_bytes AS size, updated_at AS updated
  FROM ${ITEMS_IN_SCOPE} ORDER BY i.uid DESC LIMIT ${BATCH_ROWS}`;

interface Named {
  uid: string;
  title: string;
  path: string | null;
  size: number;
  updated: Date;
}

const comparable = (text: string): string => fold(plainForm(text).toLowerCase());
const collator = new Intl.Collator('en', { numeric: true });

const ORDERS = {
  title: (a: Named, b: Named) => collator.compare(a.title, b.title),
  size: (a: Named, b: Named) => a.size - b.size,
  updated: (a: Named, b: Named) => Number(a.updated) - Number(b.updated),
};

function itemsWithWords(libraries: readonly string[], words: string): Promise<Set<string>> {
  return inSnapshot(libraries, null, async (snapshot) => {
    const rows = await snapshot.query<{ uid: string }>(
      'SELECT DISTINCT item_uid AS uid FROM chunk WHERE id = ANY ($1::bigint[])',
      [await chunksWithWords(snapshot, words)],
    );
    return new Set(rows.map(({ uid }) => uid));
  });
}

/**
 * The uids of the items that match `q`, sorted, or else newest first. Titles and paths may be encrypted,
 * so the database can neither match nor sort them, and they are read here in batches.
 */
export async function pickItems(
  scope: ItemScope,
  q?: string,
  sort?: Sort<keyof typeof ORDERS>,
): Promise<string[]> {
  if (q && !comparable(q).trim()) return [];
  const [libraries] = scope;
  const parts = comparable(q ?? '').split(/\s+/);
  const byText = q ? await itemsWithWords(libraries, q) : undefined;
  const picked: Named[] = [];
  let batch: Named[] = [];
  do {
    const after = batch.at(-1)?.uid;
    batch = await inLibraries(libraries, (query) => query<Named>(READ_NAMES, [...scope, after]));
    for (const row of batch) {
      row.title = openText(row.title);
      const name = byText && comparable(`${row.title} ${row.path ? openText(row.path) : ''}`);
      if (!name || byText.has(row.uid) || parts.every((part) => name.includes(part))) picked.push(row);
    }
  } while (batch.length === BATCH_ROWS);
  if (sort) {
    const [by, direction] = readSort(sort);
    picked.sort(direction === 'asc' ? ORDERS[by] : (a, b) => ORDERS[by](b, a));
  }
  return picked.map(({ uid }) => uid);
}
