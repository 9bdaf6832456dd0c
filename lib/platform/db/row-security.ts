import type { Pool } from 'pg';
import { StartupError } from '@/lib/platform/errors/startup-error';

const UNBOUND = `
  SELECT name, current_user AS role FROM unnest($1::text[]) name
  WHERE NOT row_security_active(name) OR EXISTS (
    SELECT FROM pg_policy, unnest(polroles) holder
    WHERE polrelid = name::regclass AND polpermissive AND polname <> 'resolved_libraries'
      AND (holder = 0 OR pg_has_role(holder, 'USAGE')))
  ORDER BY name`;

/** Asks PostgreSQL, on the pool that will do the work, whether our policy and no wider one binds us on these tables. */
export async function requireRowSecurity(pool: Pool, tables: readonly string[]): Promise<void> {
  const [unbound] = (await pool.query<{ name: string; role: string }>(UNBOUND, [tables])).rows;
  if (unbound)
    throw new StartupError(
      `Row-level security does not bind the role "${unbound.role}" on the table "${unbound.name}", so Mnemosyne will not run. ` +
        `Run ALTER TABLE ${unbound.name} ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY, and drop any policy that was added to it.`,
    );
}
