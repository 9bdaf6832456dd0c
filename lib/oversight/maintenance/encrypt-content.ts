import type { ClientBase } from 'pg';
import { CONTENT_TABLES, type ContentTable } from '@/lib/knowledge/items/content-tables';
import { ENCRYPTION_DONE, readFact, writeFactOnce } from '@/lib/platform/db/facts';
import { openBytes, openText, PLAIN, sealBytes, sealText } from '@/lib/platform/db/sealed-content';
import { log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { inEveryLibrary } from './every-library';

const BATCH_ROWS = 500;

const BEFORE_EVERY_UUID = '00000000-0000-0000-0000-000000000000';
const BEFORE_EVERY_ROW = '(0,0)';

/** Gives the last key converted, or undefined when none was left. */
async function convertText(
  client: ClientBase,
  table: string,
  { key, columns }: NonNullable<ContentTable['sealed']>,
  after: string,
): Promise<string | undefined> {
  const { rows } = await client.query<Record<string, string | null>>(
    `SELECT ${key}, ${columns.join(', ')} FROM ${table}
     WHERE ${key} > $1 AND (${columns.map((column) => `${column} LIKE '${PLAIN}%'`).join(' OR ')}) ORDER BY ${key} LIMIT ${BATCH_ROWS} FOR NO KEY UPDATE`,
    [after],
  );
  for (const row of rows) for (const column of columns) row[column] &&= sealText(openText(row[column]));
  await client.query(
    `UPDATE ${table} t SET ${columns.map((column) => `${column} = s.${column}`).join(', ')}
     FROM json_populate_recordset(NULL::${table}, $1) s WHERE t.${key} = s.${key}`,
    [JSON.stringify(rows)],
  );
  return rows.at(-1)?.[key] ?? undefined;
}

/** Goes by the rows' places in the table's file. Gives the last place converted, or undefined when none was left. */
async function convertBytes(
  client: ClientBase,
  { name, sealedBytes: column, batchRows = BATCH_ROWS }: ContentTable,
  after: string,
): Promise<string | undefined> {
  // Only a scan of a range of places starts at its start and keeps their order.
  await client.query('SET LOCAL enable_seqscan = off');
  const { rows } = await client.query<{ place: string; bytes: Buffer }>(
    `SELECT ctid AS place, ${column} AS bytes FROM ${name}
     WHERE ctid > $1 AND substring(${column} FOR 1) = '${PLAIN}' LIMIT ${batchRows} FOR NO KEY UPDATE`,
    [after],
  );
  for (const { place, bytes } of rows)
    await client.query(`UPDATE ${name} SET ${column} = $2 WHERE ctid = $1`, [
      place,
      sealBytes(openBytes(bytes)),
    ]);
  return rows.at(-1)?.place;
}

async function convertTable(table: ContentTable, stopping: AbortSignal): Promise<void> {
  const { name, sealed, sealedBytes } = table;
  for (let after = BEFORE_EVERY_UUID; sealed && !stopping.aborted;) {
    const last = await inEveryLibrary((client) => convertText(client, name, sealed, after));
    if (!last) break;
    after = last;
  }
  for (let after = BEFORE_EVERY_ROW; sealedBytes && !stopping.aborted;) {
    const last = await inEveryLibrary((client) => convertBytes(client, table, after));
    // Another instance may have moved a row behind us, so it is done only when a pass from the start finds nothing.
    if (!last && after === BEFORE_EVERY_ROW) break;
    after = last ?? BEFORE_EVERY_ROW;
  }
}

/** Seals what was stored before encryption was turned on. Each batch commits by itself, so an interrupted run goes on at the next start. */
export async function encryptStoredContent(stopping: AbortSignal): Promise<void> {
  const { encrypts, pool } = runtime();
  if (!encrypts || (await readFact(pool, ENCRYPTION_DONE))) return;
  log().info('encrypting stored content');
  const tables = CONTENT_TABLES.filter(({ sealed, sealedBytes }) => sealed ?? sealedBytes);
  for (const table of tables) await convertTable(table, stopping);
  if (stopping.aborted) return;
  // The old rows are still in the tables' files, and samples of them in the planner's statistics.
  await pool.query(`VACUUM (FULL, ANALYZE) ${tables.map(({ name }) => name).join(', ')}`);
  await writeFactOnce(pool, ENCRYPTION_DONE, 'yes');
  log().info('stored content is encrypted');
}
