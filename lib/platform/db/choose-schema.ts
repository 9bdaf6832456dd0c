import pg from 'pg';
import { log } from '@/lib/platform/runtime/log';
import { FINGERPRINT } from './facts';
import { onlyRow } from './statements';

/** A table of ours whose name no other program is likely to use. */
const MARKER = 'queued_job';

export interface Place {
  schema: string;
  exists: boolean;
  /** The role that owns our tables, if they are there. */
  owner?: { name: string; exempt: boolean };
  /** Whether the login's own `search_path` leads there. */
  onPath: boolean;
}

async function inspect(client: pg.Client, schema: string, onPath: boolean): Promise<Place> {
  const { rows } = await client.query<{ name: string | null; exempt: boolean }>(
    `SELECT r.rolname AS name, r.rolsuper OR r.rolbypassrls AS exempt FROM pg_namespace n
     LEFT JOIN pg_class c ON c.relnamespace = n.oid AND c.relname = '${MARKER}'
     LEFT JOIN pg_roles r ON r.oid = c.relowner WHERE n.nspname = $1`,
    [schema],
  );
  const [row] = rows;
  return {
    schema,
    onPath,
    exists: row !== undefined,
    owner: row?.name ? { ...row, name: row.name } : undefined,
  };
}

async function fingerprintIn(client: pg.Client, schema: string): Promise<string | undefined> {
  const text = `SELECT value FROM ${pg.escapeIdentifier(schema)}.fact WHERE name = $1`;
  // Another installation's tables need not be readable to this login.
  const found = await client.query<{ value: string }>(text, [FINGERPRINT]).catch(() => undefined);
  return found?.rows[0]?.value;
}

/** The schemas whose tables were made under this root key. */
async function schemasUnder(client: pg.Client, fingerprint: string): Promise<string[]> {
  const { rows } = await client.query<{ schema: string }>(
    `SELECT nspname AS schema FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE relname = '${MARKER}'`,
  );
  const found: string[] = [];
  for (const { schema } of rows)
    if ((await fingerprintIn(client, schema)) === fingerprint) found.push(schema);
  return found;
}

/**
 * The schema that `?schema=` names, or else the one on the `search_path` that has our tables or would be given them.
 * Tables that were made under `fingerprint` are never abandoned for an empty schema: they are used if they are on the
 * path, and otherwise the error names their schema.
 */
export async function chooseSchema(client: pg.Client, url: string, fingerprint?: string): Promise<Place> {
  const { rows } = await client.query<{ usual: string | null }>(
    `SELECT coalesce((SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
       WHERE c.oid = to_regclass('${MARKER}')), current_schema()) AS usual`,
  );
  const { usual } = onlyRow(rows);
  const schema = new URLSearchParams(/\?(.*)/.exec(url)?.[1]).get('schema') || usual;
  if (!schema) throw new Error('no schema on its search_path exists. Create one, or add ?schema=mnemosyne');
  if (schema.includes('"') || Buffer.byteLength(schema) > 63)
    throw new Error("the schema's name must have at most 63 bytes, and no double quote");

  const place = await inspect(client, schema, schema === usual);
  if (place.owner || !fingerprint) return place;
  const ours = await schemasUnder(client, fingerprint);
  if (!ours[0]) return place;
  if (!usual || !ours.includes(usual))
    throw new Error(
      `the tables of this root key are in the schema "${ours[0]}", and not in "${schema}". Name that one with ?schema=`,
    );
  log().warn(
    { named: schema, used: usual },
    'DATABASE_URL names a schema with no tables, so the one that holds them is used',
  );
  return inspect(client, usual, true);
}
