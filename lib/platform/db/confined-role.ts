import pg from 'pg';
import { appliedMigrations, thingsMadeBy } from './migrate';

const CONFINED_ROLE = 'mnemosyne_app';

export interface Login {
  name: string;
  superuser: boolean;
}

/** Migrations run as the confined role, so it must own what an exempt role has made or restored. */
async function handOverTables(client: pg.Client): Promise<void> {
  const things = thingsMadeBy(await appliedMigrations(client));
  for (const { kind, name } of [{ kind: 'TABLE', name: '_prisma_migrations' }, ...things])
    await client.query(`DO $$ BEGIN ALTER ${kind} "${name}" OWNER TO ${CONFINED_ROLE};
      EXCEPTION WHEN undefined_table OR undefined_object OR undefined_function THEN NULL; END $$`);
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
