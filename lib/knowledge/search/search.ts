import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import * as index from '@/lib/index/entry/query';
import { phrasesOf } from '@/lib/index/entry/terms';
import { itemPath } from '@/lib/knowledge/items/citation';
import { presentLocation } from '@/lib/knowledge/items/item-schemas';
import { openText } from '@/lib/platform/db/sealed-content';
import { runtime } from '@/lib/platform/runtime/runtime';
import { filterNotes, readFilter } from './filters';
import { findByMeaning, findPhrases, findWords, type Found, type FoundChunk } from './find-chunks';
import { previewOf, type Match, type Sought } from './preview';
import type { SearchHit, SearchInput, SearchResult } from './search-schemas';

const DEFAULT_LIMIT = 20;
const REBUILDING =
  'The index is being rebuilt after an upgrade. Until that is done, some texts are found only by words as they are written.';
const noPhrase = (phrases: string[]): string =>
  `Nothing that was searched has ${phrases.length > 1 ? 'all the quoted phrases' : 'the quoted phrase'} as written, so the words were searched for separately.`;

export type MarkedHit = SearchHit & { highlights: Match[] };

function present(chunk: FoundChunk, sought: Omit<Sought, 'languages'>): MarkedHit {
  const { row, score, segment, matchedBy = 'keyword', closestAt } = chunk;
  const { text, matches } = previewOf(openText(row.text), {
    ...sought,
    languages: segment.languages,
    closestAt,
  });
  const title = openText(row.title);
  return {
    id: row.chunk_uid,
    title,
    url: runtime().settings.publicUrl + itemPath(row.library_uid, row.item_uid, row.chunk_uid),
    chunk_uid: row.chunk_uid,
    item_uid: row.item_uid,
    item_title: title,
    library_uid: row.library_uid,
    source_ref: openText(row.source_ref),
    score,
    matched_by: matchedBy,
    text_preview: text,
    highlights: matches,
    ...presentLocation(row.location),
  };
}

/** Where any chunk has the quoted phrases, only such chunks are found. */
async function match(
  snapshot: index.Snapshot,
  wanted: index.Wanted,
  meaning: index.AwaitedMeaning | undefined,
): Promise<Found> {
  const phrases = phrasesOf(wanted.text);
  const exact = phrases.length > 0 ? await findPhrases(snapshot, wanted, phrases) : undefined;
  if (exact?.chunks.length) return exact;
  const byMeaning = meaning && (await findByMeaning(snapshot, wanted, meaning));
  const found = byMeaning ?? (await findWords(snapshot, wanted));
  return exact
    ? { ...found, notes: [noPhrase(phrases), ...exact.notes, ...(byMeaning?.notes ?? [])] }
    : found;
}

async function find(
  snapshot: index.Snapshot,
  input: SearchInput,
  meaning: index.AwaitedMeaning | undefined,
): Promise<Found> {
  const filter = await readFilter(snapshot.query, input);
  if (!filter) {
    const mode = meaning && (await meaning.coming) ? meaning.mode : 'keyword';
    return { mode, chunks: [], terms: new Set(), notes: [] };
  }
  const wanted = { text: input.query, filter, limit: input.limit ?? DEFAULT_LIMIT };
  const found = await match(snapshot, wanted, meaning);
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
  const asked = await index.meaningOf(input.query, input.mode ?? 'hybrid');
  const [whyNot, { mode, chunks, notes, ...sought }] = await Promise.all([
    asked.whyNot,
    index.inSnapshot(libraries, input.library_type || null, (snapshot) =>
      find(snapshot, input, asked.meaning),
    ),
  ]);
  const rows = chunks.map(({ row }) => row);
  noteItems(call, rows);
  const note = [...notes, ...(whyNot && !sought.phrase ? [whyNot] : [])].join(' ');
  return { results: chunks.map((chunk) => present(chunk, sought)), mode, ...(note && { note }) };
}
