import { z } from 'zod';
import { invalidField } from '@/lib/platform/errors/problem';
import { isUuid, text } from './fields';

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 1000;

export interface Page<T> {
  data: T[];
  next_cursor: string | null;
  /** Only on a page that was asked for by its number. */
  total?: number;
}

export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).optional(),
  cursor: text(200).optional().describe('The `next_cursor` of the previous page.'),
});

export const numberedPageQuery = pageQuery.extend({
  page: z.coerce
    .number()
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('A page number, from 1, in place of a cursor. The answer then has a `total`.'),
});

export const searchablePageQuery = numberedPageQuery.extend({
  q: text(200).optional().describe('Text to look for in names.'),
});

export type NumberedPageQuery = z.infer<typeof numberedPageQuery>;
export type SearchablePageQuery = z.infer<typeof searchablePageQuery>;

export type Sort<Key extends string = string> = Key | `-${Key}`;

export function sortField<Key extends string>(...keys: Key[]): z.ZodOptional<z.ZodType<Sort<Key>>> {
  return z
    .enum(keys.flatMap((key): Sort<Key>[] => [key, `-${key}`]))
    .optional()
    .describe('What to sort by. A leading minus reverses the order.');
}

export function readSort<Key extends string>(sort: Sort<Key>): [key: Key, direction: 'asc' | 'desc'] {
  return sort.startsWith('-') ? [sort.slice(1) as Key, 'desc'] : [sort as Key, 'asc'];
}

export function pageOf<T>(item: z.ZodType<T>): z.ZodType<Page<T>> {
  return z.object({
    data: z.array(item),
    next_cursor: z.string().nullable(),
    total: z.int().optional().describe('How many match in all. It is given when `page` is.'),
  });
}

/** `fetch` is asked for one row more than the page holds, which tells whether another page follows. */
export async function readPage<Row, T>(
  limit: number | null | undefined,
  fetch: (take: number) => Promise<Row[]>,
  cursorOf: (row: Row) => string,
  present: (row: Row) => T,
): Promise<Page<T>> {
  const size = limit ?? DEFAULT_PAGE_SIZE;
  const rows = await fetch(size + 1);
  const last = rows.length > size ? rows[size - 1] : undefined;
  return { data: rows.slice(0, size).map(present), next_cursor: last ? cursorOf(last) : null };
}

/** The rows to read: `take` of them, which follow the cursor `after`, or else follow the first `skip`. */
export interface RowWindow {
  take: number;
  skip: number;
  after?: string;
}

interface ListSource<Row, T> {
  fetch(window: RowWindow): Promise<Row[]>;
  /** Left out where counting would cost too much. The total is then known only on the last page. */
  count?(): Promise<number>;
  cursorOf(row: Row): string;
  present(row: Row): T;
}

type ListQuery = { limit?: number | null; cursor?: string | null; page?: number; sort?: string };

/** As `readPage`, for a list that can also be sorted and read by page number. A sorted list's cursor is a count of rows. */
export async function readList<Row, T>(
  { limit, cursor, page, sort }: ListQuery,
  { fetch, count, cursorOf, present }: ListSource<Row, T>,
): Promise<Page<T>> {
  if (page && cursor) throw invalidField('page', 'Give a page or a cursor, and not both.');
  const size = limit ?? DEFAULT_PAGE_SIZE;
  const skip = page ? (page - 1) * size : (sort && numberCursor(cursor ?? undefined)) || 0;
  const after = (!sort && cursor) || undefined;
  const found = await readPage(
    size,
    (take) => fetch({ take, skip, after }),
    sort ? () => String(skip + size) : cursorOf,
    present,
  );
  if (!page) return found;
  const isLast = found.next_cursor === null && (found.data.length > 0 || skip === 0);
  return { ...found, total: isLast ? skip + found.data.length : await count?.() };
}

function checked(
  cursor: string | null | undefined,
  isValid: (cursor: string) => boolean,
): string | undefined {
  if (!cursor) return undefined;
  if (!isValid(cursor)) throw invalidField('cursor', 'Use the next_cursor of the previous page.');
  return cursor;
}

export function uuidCursor(cursor: string | null | undefined): string | undefined {
  return checked(cursor, isUuid);
}

export function numberCursor(cursor: string | undefined): number | undefined {
  const digits = checked(cursor, (value) => /^\d{1,9}$/.test(value));
  return digits ? Number(digits) : undefined;
}

/** A Prisma filter for text that contains `q`. Prisma passes LIKE's wildcards through, so they are escaped. */
export function containing(q: string): { contains: string; mode: 'insensitive' } {
  return { contains: q.trim().replace(/[\\%_]/g, '\\$&'), mode: 'insensitive' };
}
