import type { SearchResult } from '@/lib/knowledge/search/search-schemas';
import { LIMITS } from '@/lib/platform/config/limits';

/** Room for what a result holds besides its list, such as a cursor and a note. */
const FRAME_BYTES = 1000;
const PREVIEW_CHARS = [Infinity, 300, 150, 80, 40];

/** The first entries that fit in one result, and always at least one. */
function withinBudget<T>(entries: T[], bytes: number): T[] {
  let left = bytes - FRAME_BYTES;
  const over = entries.findIndex((entry) => (left -= Buffer.byteLength(JSON.stringify(entry)) + 1) < 0);
  return over < 0 ? entries : entries.slice(0, Math.max(over, 1));
}

/** Ends a list that is in order of uid at the budget, with the cursor that goes on from there. */
export function shortenPage<Key extends string>(
  key: Key,
): <Result extends Record<Key, { uid: string }[]>>(result: Result) => Result {
  return (result) => {
    const kept = withinBudget(result[key], LIMITS.mcpResultBytes);
    return kept.length < result[key].length
      ? { ...result, [key]: kept, next_cursor: kept.at(-1)?.uid }
      : result;
  };
}

/** Shortens the previews until every hit fits, and leaves out the worst hits only if that is not enough. */
export function shortenSearch(found: SearchResult): SearchResult {
  let results = found.results;
  for (const chars of PREVIEW_CHARS) {
    const shortened = found.results.map((hit) =>
      hit.text_preview.length > chars
        ? { ...hit, text_preview: `${hit.text_preview.slice(0, chars).replace(/\p{Cs}$/u, '')}…` }
        : hit,
    );
    results = withinBudget(shortened, LIMITS.mcpSearchBytes);
    if (results.length < found.results.length) continue;
    if (chars === Infinity) return found;
    break;
  }
  const cut =
    results.length < found.results.length
      ? `Only the best ${results.length} of ${found.results.length} results fit in one answer. To see others, narrow the query or add a filter.`
      : 'The previews were shortened to fit in one answer. Ask for fewer results to get them whole.';
  return { ...found, results, note: found.note ? `${found.note} ${cut}` : cut };
}
