import type { Filter } from 'scim2-parse-filter';
import { LIMITS } from '@/lib/platform/config/limits';
import { matcherOf, narrowingOf } from './filter';
import { scimProblem } from './scim-problem';

export type Entry = Record<string, unknown>;

const keyOf = (value: unknown): string => String(value ?? '').toLowerCase();

/** A list that is being patched. Its entries are found by value, since one request may change thousands of a group's members. */
export class EntryList {
  private readonly byValue = new Map<string, Entry[]>();
  private comparisons = 0;

  constructor(entries: Entry[]) {
    for (const entry of entries) this.add(entry);
  }

  entries(): Entry[] {
    return [...this.byValue.values()].flat();
  }

  /** It takes the place of an entry with the same value and type. */
  add(entry: Entry): void {
    const key = keyOf(entry.value);
    const others = this.counted(this.byValue.get(key)).filter(({ type }) => type !== entry.type);
    this.byValue.set(key, [...others, entry]);
  }

  remove({ value }: Entry): void {
    this.byValue.delete(keyOf(value));
  }

  clear(): void {
    this.byValue.clear();
  }

  /** Removes the entries that match, or with no filter all of them, and gives them. */
  takeOut(filter: Filter | undefined): Entry[] {
    const value = filter && narrowingOf(filter).value;
    const matches = filter ? matcherOf(filter) : (): boolean => true;
    return (value === undefined ? [...this.byValue.keys()] : [keyOf(value)]).flatMap((key) => {
      const entries = this.counted(this.byValue.get(key));
      const kept = entries.filter((entry) => !matches(entry));
      if (kept.length > 0) this.byValue.set(key, kept);
      else this.byValue.delete(key);
      return entries.filter((entry) => !kept.includes(entry));
    });
  }

  private counted(entries: Entry[] = []): Entry[] {
    if ((this.comparisons += entries.length) <= LIMITS.scimComparisons) return entries;
    throw scimProblem(
      'tooMany',
      `These operations would compare more than ${LIMITS.scimComparisons.toLocaleString('en')} entries. Pick entries by "value eq", or send fewer operations.`,
    );
  }
}
