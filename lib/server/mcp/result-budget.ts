import { LIMITS } from '@/lib/platform/config/limits';

/** Room for what a result holds besides its list, such as a cursor and a note. */
const FRAME_BYTES = 1000;

/** The first entries that fit in one result, and always at least one. */
export function withinBudget<T>(entries: T[]): T[] {
  let left = LIMITS.mcpResultBytes - FRAME_BYTES;
  const over = entries.findIndex((entry) => (left -= Buffer.byteLength(JSON.stringify(entry)) + 1) < 0);
  return over < 0 ? entries : entries.slice(0, Math.max(over, 1));
}

/** Ends a list that is in order of uid at the budget, with the cursor that goes on from there. */
export function shortenPage<Key extends string>(
  key: Key,
): <Result extends Record<Key, { uid: string }[]>>(result: Result) => Result {
  return (result) => {
    const kept = withinBudget(result[key]);
    return kept.length < result[key].length
      ? { ...result, [key]: kept, next_cursor: kept.at(-1)?.uid }
      : result;
  };
}
