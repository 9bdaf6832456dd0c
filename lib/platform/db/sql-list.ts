import sql, { join, raw, type Sql } from 'sql-template-tag';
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

// Prisma has the same tag, but importing it would put a second copy of Prisma into the console's bundle.
export { raw, sql, type Sql };

/** One that is falsy is left out. */
export type Condition = Sql | false | '' | undefined;

export interface SqlSort {
  by: string;
  join?: string;
  /** Puts null before every value, as "never used" comes before every date. */
  nullIsLeast?: boolean;
}

type KeyColumn = 'id' | 'uid' | 'seq';

interface SqlList<Key extends string, By extends KeyColumn, Row, T> {
  /** Its alias is `t`. This, `key` and `sorts` are constants, which go into the statement as they are. */
  table: string;
  /** The unique column that grows with time. Without a sort, it decides the order. */
  key: By;
  oldestFirst?: boolean;
  where: Condition[];
  sorts: Record<Key, SqlSort>;
  load(keys: string[]): Promise<Row[]>;
  present(row: Row): T;
}

const joined = (conditions: Condition[], word: string): Sql =>
  join(
    conditions.flatMap((each) => (each ? [sql`(${each})`] : [])),
    ` ${word} `,
  );

export const anyOf = (...conditions: Condition[]): Sql => joined(conditions, 'OR');

const patternOf = (q: string): string => `%${containing(q).contains}%`;

/** `column` is a constant, whose text is stored in lower case. */
export const hasLowerText = (column: string, q: string): Sql =>
  sql`${raw(column)} LIKE ${patternOf(q.toLowerCase())}`;

/** `column` is a constant. Folding only ASCII letters is faster, and is enough when `q` has no others. */
export function hasText(column: string, q: string): Sql {
  return /^[ -~]*$/.test(q)
    ? hasLowerText(`lower(${column} COLLATE "C")`, q)
    : sql`${raw(column)} ILIKE ${patternOf(q)}`;
}

export const select = <Row>({ text, values }: Sql): Promise<Row[]> =>
  db().$queryRawUnsafe<Row[]>(text, ...values);

/** `table` is a constant, and its alias is `t`. */
export async function countRows(table: string, where: Sql): Promise<number> {
  const [row] = await select<{ total: number }>(sql`
    SELECT count(*)::int AS total FROM ${raw(table)} t WHERE ${where}`);
  return row?.total ?? 0;
}

function orderOf(key: string, { by, nullIsLeast }: SqlSort, direction: string): string {
  const nulls = !nullIsLeast ? '' : direction === 'asc' ? 'NULLS FIRST' : 'NULLS LAST';
  return `${by} ${direction} ${nulls}, t.${key} ${direction}`;
}

/** Picks a page's rows in SQL and loads them through Prisma, which cannot itself sort names without regard to case. */
export function readSqlList<Key extends string, By extends KeyColumn, Row extends Record<By, unknown>, T>(
  query: NumberedPageQuery & { sort?: Sort<NoInfer<Key>> },
  { table, key, oldestFirst, where, sorts, load, present }: SqlList<Key, By, Row, T>,
): Promise<Page<T>> {
  const [name, direction] = query.sort ? readSort(query.sort) : [];
  const sort = name && sorts[name];
  const order = raw(
    sort && direction ? orderOf(key, sort, direction) : `t.${key} ${oldestFirst ? 'ASC' : 'DESC'}`,
  );
  const keyOf = (row: Row): string => String(row[key]);
  const column = raw(`t.${key}`);
  const matching = joined([sql`true`, ...where], 'AND');

  async function fetch({ take, skip, after }: RowWindow): Promise<Row[]> {
    const last =
      after && (key === 'seq' ? sql`${numberCursor(after)}::int` : sql`${uuidCursor(after)}::uuid`);
    const picked = await select<{ key: string }>(sql`
      SELECT ${column}::text AS key FROM ${raw(`${table} t ${sort?.join ?? ''}`)}
      WHERE ${matching} AND ${last ? sql`${column} ${raw(oldestFirst ? '>' : '<')} ${last}` : sql`true`}
      ORDER BY ${order} LIMIT ${take} OFFSET ${skip}`);
    const keys = picked.map((each) => each.key);
    const rows = new Map((keys.length > 0 ? await load(keys) : []).map((row) => [keyOf(row), row]));
    return keys.flatMap((each) => rows.get(each) ?? []);
  }
  return readList(query, { fetch, count: () => countRows(table, matching), cursorOf: keyOf, present });
}
