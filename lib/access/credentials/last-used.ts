import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { ClientInfo, CredentialKind, Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { processWide } from '@/lib/platform/runtime/process-wide';

const TABLES: Partial<Record<CredentialKind, string>> = {
  token: 'token',
  team: 'team',
  session: 'session',
  oauth: 'connection',
};
const QUIET_MS = 60_000;

interface Sighting {
  table: string;
  id: string;
  name?: string;
}

const state = processWide('last-used', () => ({
  pending: new Map<string, Sighting>(),
  previousJwts: new Set<string>(),
  /** When each recently written credential may be written again. */
  quietUntil: new Map<string, number>(),
}));

function isDue(key: string): boolean {
  const now = Date.now();
  const { quietUntil } = state();
  if ((quietUntil.get(key) ?? 0) > now) return false;
  quietUntil.set(key, now + QUIET_MS);
  return true;
}

/** Notes a use, to be written off the request's path and at most once a minute. */
export function noteUse({ credential, rememberedClient }: Principal, call: CallNotes): void {
  const name = (call.reported?.client ?? rememberedClient)?.name;
  const table = TABLES[credential.kind];
  const key = `${table}:${credential.id}`;
  if (!table) return;
  const waiting = state().pending.get(key);
  if (waiting) waiting.name = name ?? waiting.name;
  else if (isDue(key)) state().pending.set(key, { table, id: credential.id, name });
}

export function notePreviousJwtUse(teamId: string): void {
  if (isDue(`previous:${teamId}`)) state().previousJwts.add(teamId);
}

/** For a client that names itself once, in `initialize`. It is written at once, as the next call may be a write on another instance. */
export async function rememberClient(
  { credential, rememberedClient }: Principal,
  client: ClientInfo | null,
): Promise<void> {
  const table = TABLES[credential.kind];
  if (!table || (client?.name === rememberedClient?.name && client?.version === rememberedClient?.version))
    return;
  await db().$executeRawUnsafe(
    `UPDATE ${table} SET client_name = $2, client_version = $3, last_client_name = coalesce($2, last_client_name) WHERE id = $1`,
    credential.id,
    client?.name,
    client?.version,
  );
}

export async function flushLastUsed(): Promise<void> {
  const { pending, previousJwts, quietUntil } = state();
  const sightings = [...pending.values()];
  const teamIds = [...previousJwts];
  pending.clear();
  previousJwts.clear();
  for (const [key, until] of quietUntil) if (until <= Date.now()) quietUntil.delete(key);

  for (const table of new Set(sightings.map((sighting) => sighting.table))) {
    const rows = sightings.filter((sighting) => sighting.table === table);
    // Locking in order of id keeps two instances from deadlocking on the same rows.
    await db().$executeRawUnsafe(
      `WITH seen AS (
         SELECT s.* FROM json_to_recordset($1) AS s(id uuid, name text)
         JOIN ${table} c USING (id) ORDER BY id FOR NO KEY UPDATE OF c)
       UPDATE ${table} c SET last_used_at = now(), last_client_name = coalesce(seen.name, c.last_client_name)
       FROM seen WHERE c.id = seen.id`,
      JSON.stringify(rows),
    );
  }
  if (teamIds.length > 0)
    await db().$executeRaw`UPDATE team SET previous_used_at = now() WHERE id = ANY (${teamIds}::uuid[])`;
}

/** A rotation starts a new overlap, whose first use should show at once. */
export function forgetPreviousJwtUse(teamId: string): void {
  state().quietUntil.delete(`previous:${teamId}`);
}
