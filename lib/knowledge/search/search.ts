import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { inSnapshot, type Snapshot } from '@/lib/knowledge/segments/snapshot';
import { openText } from '@/lib/platform/db/sealed-content';
import { filterNotes, readFilter } from './filters';
import { findByKeyword, type Found } from './find-by-keyword';
import type { FoundChunk } from './found-chunks';
import { previewOf, type Match, type Sought } from './preview';
import type { SearchHit, SearchInput, SearchResult } from './search-schemas';

const DEFAULT_LIMIT = 20;
const NOTHING: Found = { chunks: [], terms: new Set(), notes: [] };
const REBUILDING =
  'The index is being rebuilt after an upgrade. Until that is done, some texts are found only by words as they are written.';
const NO_MEANING = 'This server does not search by meaning, so it searched by keyword.';

export type MarkedHit = SearchHit & { highlights: Match[] };

function present({ row, score, segment }: FoundChunk, sought: Omit<Sought, 'languages'>): MarkedHit {
  const { text, matches } = previewOf(openText(row.text), { ...sought, languages: segment.languages });
  return {
    chunk_uid: row.chunk_uid,
    item_uid: row.item_uid,
    item_title: openText(row.title),
    library_uid: row.library_uid,
    source_ref: openText(row.source_ref),
    score,
    text_preview: text,
    highlights: matches,
    ...presentLocation(row.location),
  };
}

async function find(snapshot: Snapshot, input: SearchInput): Promise<Found> {
  const filter = await readFilter(snapshot.query, input);
  if (!filter) return NOTHING;
  const found = await findByKeyword(snapshot, {
    text: input.query,
    filter,
    limit: input.limit ?? DEFAULT_LIMIT,
  });
  if (found.chunks.length === 0) found.notes.push(...filterNotes(input));
  if (snapshot.outdated) found.notes.push(REBUILDING);
  return found;
}

export async function search(
  principal: Principal,
  call: CallNotes,
  input: SearchInput,
): Promise<Omit<SearchResult, 'results'> & { results: MarkedHit[] }> {
  requireTool(principal, 'search');
  const libraries = librariesMatching(principal, input.library_uid);
  const { chunks, notes, ...sought } = await inSnapshot(libraries, input.library_type || null, (snapshot) =>
    find(snapshot, input),
  );
  noteItems(
    call,
    chunks.map(({ row }) => row),
  );
  const note = [...(input.mode && input.mode !== 'keyword' ? [NO_MEANING] : []), ...notes].join(' ');
  return { results: chunks.map((chunk) => present(chunk, sought)), mode: 'keyword', ...(note && { note }) };
}
