import type { ClientBase } from 'pg';
import { openBytes, openText, PLAIN, sealBytes, sealText } from '@/lib/platform/db/sealed-content';
import { withClientTransaction } from '@/lib/platform/db/client-transaction';
import { ENCRYPTION_DONE, readFact, writeFactOnce } from '@/lib/platform/db/facts';
import { log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { admitEveryLibrary } from './every-library';

const BATCH_ROWS = 500;

/** Each table with sealed text: its UUID column, then the sealed ones. */
const SEALED_TEXT: Record<string, [string, ...string[]]> = {
  collection: ['uid', 'name'],
  item: ['uid', 'title', 'source_ref', 'details'],
  chunk: ['uid', 'text', 'location'],
  job: ['id', 'request', 'error'],
};

function inBatch<T>(work: (client: ClientBase) => Promise<T>): Promise<T> {
  return withClientTransaction(runtime().pool, 'BEGIN', (client) =>
    admitEveryLibrary(client).then(() => work(client)),
  );
}

/** Gives the last key converted, or undefined when none was left. */
async function convertText(
  client: ClientBase,
  table: string,
  [key, ...columns]: [string, ...string[]],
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

async function convertUploadPart(client: ClientBase): Promise<boolean> {
  const { rows } = await client.query<{ job_id: string; position: number; bytes: Buffer }>(
    `SELECT job_id, position, bytes FROM upload_part WHERE substring(bytes FOR 1) = '${PLAIN}' LIMIT 1 FOR NO KEY UPDATE`,
  );
  for (const { job_id, position, bytes } of rows) {
    await client.query('UPDATE upload_part SET bytes = $3 WHERE job_id = $1 AND position = $2', [
      job_id,
      position,
      sealBytes(openBytes(bytes)),
    ]);
  }
  return rows.length > 0;
}

/** Seals what was stored before encryption was turned on. Each batch commits by itself, so an interrupted run goes on at the next start. */
export async function encryptStoredContent(stopping: AbortSignal): Promise<void> {
  const { encrypts, pool } = runtime();
  if (!encrypts || (await readFact(pool, ENCRYPTION_DONE))) return;
  log().info('encrypting stored content');
  for (const [table, columns] of Object.entries(SEALED_TEXT)) {
    let after: string | undefined = '00000000-0000-0000-0000-000000000000';
    while (after && !stopping.aborted)
      after = await inBatch((client) => convertText(client, table, columns, after as string));
  }
  while (!stopping.aborted && (await inBatch(convertUploadPart)));
  if (stopping.aborted) return;
  // The old rows are still in the tables' files, and samples of them in the planner's statistics.
  await pool.query(`VACUUM (FULL, ANALYZE) ${[...Object.keys(SEALED_TEXT), 'upload_part'].join(', ')}`);
  await writeFactOnce(pool, ENCRYPTION_DONE, 'yes');
  log().info('stored content is encrypted');
}
