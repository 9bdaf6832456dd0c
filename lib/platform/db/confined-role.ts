import pg from 'pg';
import { appliedMigrations } from './migrate';
import { ourTables } from './tables';

const CONFINED_ROLE = 'mnemosyne_app';

export interface Login {
  name: string;
  superuser: boolean;
}

/** The tables, and the enums and trigger functions that they use. */
const THINGS = `
  SELECT 'TABLE ' || t::text AS thing FROM unnest($1::regclass[]) t
  UNION SELECT 'TYPE ' || y.oid::regtype FROM pg_attribute JOIN pg_type y ON atttypid IN (y.oid, y.typarray)
    WHERE attrelid = ANY ($1::regclass[]) AND typtype = 'e'
  UNION SELECT 'FUNCTION ' || tgfoid::regprocedure FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
    WHERE tgrelid = ANY ($1::regclass[]) AND pronamespace = (SELECT relnamespace FROM pg_class WHERE oid = tgrelid)`;

/** Migrations run as the confined role, so it must own what an exempt role has made or restored. */
async function handOverTables(client: pg.Client): Promise<void> {
  const tables = ['_prisma_migrations', ...(await ourTables(client, await appliedMigrations(client)))];
  for (const { thing } of (await client.query<{ thing: string }>(THINGS, [tables])).rows)
    await client.query(`ALTER ${thing} OWNER TO ${CONFINED_ROLE}`);
}

/** For a login that row-level security does not bind: makes a role that it does bind, for us to work as. */
export async function confinedRole(
  client: pg.Client,
  login: Login,
  schema: string,
  hasTables: boolean,
): Promise<string> {
  await client.query(`BEGIN;
    SET LOCAL search_path = ${pg.escapeIdentifier(schema)};
    SELECT pg_advisory_xact_lock(hashtext('mnemosyne.role'));
    DO $$ BEGIN
      IF to_regrole('${CONFINED_ROLE}') IS NULL THEN CREATE ROLE ${CONFINED_ROLE}; END IF;
    EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL; END $$`);
  // The login is named, since granting a role to CURRENT_USER is reported to crash Supabase's backend.
  if (!login.superuser) await client.query(`GRANT ${CONFINED_ROLE} TO ${pg.escapeIdentifier(login.name)}`);
  await client.query(`GRANT USAGE, CREATE ON SCHEMA ${pg.escapeIdentifier(schema)} TO ${CONFINED_ROLE}`);
  if (hasTables) await handOverTables(client);
  await client.query('COMMIT');
  return CONFINED_ROLE;
}
