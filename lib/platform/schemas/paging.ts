import { z } from 'zod';
import { invalidField } from '@/lib/platform/errors/problem';
import { isUuid, text } from './fields';

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 1000;

export interface Page<T> {
  data: T[];
  next_cursor: string | null;
}

export const pageQuery = z.object({
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).optional(),
  cursor: text(200).optional().describe('The `next_cursor` of the previous page.'),
});

export const searchablePageQuery = pageQuery.extend({
  q: text(200).optional().describe('Text to look for in names.'),
});

export type PageQuery = z.infer<typeof pageQuery>;
export type SearchablePageQuery = z.infer<typeof searchablePageQuery>;

export function pageOf<T>(item: z.ZodType<T>): z.ZodType<Page<T>> {
  return z.object({ data: z.array(item), next_cursor: z.string().nullable() });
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
