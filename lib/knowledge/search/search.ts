import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import { planQuery } from '@/lib/knowledge/indexing/query-plan';
import { serverTermHasher } from '@/lib/knowledge/indexing/server-term-hasher';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { openText } from '@/lib/platform/db/sealed-content';
import { isUuid } from '@/lib/platform/schemas/fields';
import { previewOf } from './preview';
import { rankChunks, type RankedChunk } from './rank';
import type { SearchHit, SearchInput } from './search-schemas';

const DEFAULT_LIMIT = 20;

function present(row: RankedChunk, terms: ReadonlySet<string>): SearchHit {
  return {
    chunk_uid: row.chunk_uid,
    item_uid: row.item_uid,
    item_title: openText(row.title),
    library_uid: row.library_uid,
    source_ref: openText(row.source_ref),
    score: row.score,
    text_preview: previewOf(openText(row.text), terms),
    ...presentLocation(row.location),
  };
}

export async function search(
  principal: Principal,
  call: CallNotes,
  input: SearchInput,
): Promise<{ results: SearchHit[] }> {
  requireTool(principal, 'search');
  const libraries = librariesMatching(principal, input.library_uid);
  const collectionUid = input.collection_uid || null;
  if (libraries.length === 0 || (collectionUid && !isUuid(collectionUid))) return { results: [] };

  const filters = {
    libraries,
    libraryType: input.library_type || null,
    collectionUid,
    limit: input.limit ?? DEFAULT_LIMIT,
  };
  for (const { terms, required } of planQuery(input.query)) {
    const ranking = { ...filters, termHashes: terms.map(serverTermHasher()), requiredTerms: required };
    const rows = await inLibraries(libraries, (query) => rankChunks(query, ranking), { fixedPlans: true });
    const matched = new Set(terms);
    noteItems(call, rows);
    if (rows.length > 0) return { results: rows.map((row) => present(row, matched)) };
  }
  return { results: [] };
}
