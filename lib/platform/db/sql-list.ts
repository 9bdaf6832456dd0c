import { Prisma } from '@/lib/platform/generated/client';
import {
  containing,
  numberCursor,
  readList,
  readSort,
  uuidCursor,
  type NumberedPageQuery,
  type Page,
  type RowWindow,
  type Sort,
} from '@/lib/platform/schemas/paging';
import { db } from './transaction';

export type Sql = Prisma.Sql;
export const { sql } = Prisma;

/** One that is falsy is left out. */
type Condition = Sql | false | '' | undefined;

export interface SqlSort {
  by: string;
  join?: string;
  /** Puts null before every value, as "never used" comes before every date. */
  nullIsLeast?: boolean;
}

interface SqlList<Key extends string, Row, T> {
  /** Its alias is `t`. This, `key` and `sorts` are constants, which go into the statement as they are. */
  table: string;
  /** The unique column that grows with time. Without a sort, the newest row comes first. */
  key: 'id' | 'uid' | 'seq';
  where: Condition[];
  sorts: Record<Key, SqlSort>;
  load(keys: string[]): Promise<Row[]>;
  keyOf(row: Row): string;
  present(row: Row): T;
}

const joined = (conditions: Condition[], word: string): Sql =>
  Prisma.join(
    conditions.flatMap((each) => (each ? [sql`(${each})`] : [])),
    ` ${word} `,
  );

export const anyOf = (...conditions: Condition[]): Sql => joined(conditions, 'OR');

/** `column` is a constant. */
export const hasText = (column: string, q: string): Sql =>
  sql`${Prisma.raw(column)} ILIKE ${`%${containing(q).contains}%`}`;

/** `table` is a constant, and its alias is `t`. */
export async function countRows(table: string, where: Sql): Promise<number> {
  const [row] = await db().$queryRaw<{ total: number }[]>`
    SELECT count(*)::int AS total FROM ${Prisma.raw(table)} t WHERE ${where}`;
  return row?.total ?? 0;
}

function orderOf(key: string, { by, nullIsLeast }: SqlSort, direction: string): string {
  const nulls = !nullIsLeast ? '' : direction === 'asc' ? 'NULLS FIRST' : 'NULLS LAST';
  return `${by} ${direction} ${nulls}, t.${key} ${direction}`;
}

/** Picks a page's rows in SQL and loads them through Prisma, which cannot itself sort names without regard to case. */
export function readSqlList<Key extends string, Row, T>(
  query: NumberedPageQuery & { sort?: Sort<NoInfer<Key>> },
  { table, key, where, sorts, load, keyOf, present }: SqlList<Key, Row, T>,
): Promise<Page<T>> {
  const [name, direction] = query.sort ? readSort(query.sort) : [];
  const sort = name && sorts[name];
  const order = Prisma.raw(sort && direction ? orderOf(key, sort, direction) : `t.${key} DESC`);
  const column = Prisma.raw(`t.${key}`);
  const matching = joined([sql`true`, ...where], 'AND');

  async function fetch({ take, skip, after }: RowWindow): Promise<Row[]> {
    const before =
      after && (key === 'seq' ? sql`${numberCursor(after)}::int` : sql`${uuidCursor(after)}::uuid`);
    const picked = await db().$queryRaw<{ key: string }[]>`
      SELECT ${column}::text AS key FROM ${Prisma.raw(`${table} t ${sort?.join ?? ''}`)}
      WHERE ${matching} AND ${before ? sql`${column} < ${before}` : sql`true`}
      ORDER BY ${order} LIMIT ${take} OFFSET ${skip}`;
    const keys = picked.map((each) => each.key);
    const rows = new Map((keys.length > 0 ? await load(keys) : []).map((row) => [keyOf(row), row]));
    return keys.flatMap((each) => rows.get(each) ?? []);
  }
  return readList(query, { fetch, count: () => countRows(table, matching), cursorOf: keyOf, present });
}
