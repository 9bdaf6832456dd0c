import { sql } from '@/test/support/postgres';

/** A company at full size. Its secrets are unknown, so its credentials are only ever listed. */
export const COMPANY = {
  users: 5000,
  tokens: 10_000,
  sessions: 5000,
  teams: 1000,
  connections: 1000,
  groups: 200,
  libraries: 600,
  changes: 20_000,
};

const RANDOM_HASH = `encode(sha256(gen_random_uuid()::text::bytea), 'hex')`;
const WORD = `(ARRAY['Atlas', 'beacon', 'Cedar', 'delta', 'Ember', 'fjord', 'Garnet'])[1 + n % 7] || ' ' || left(md5(n::text), 6)`;
const LAST_USE = `CASE WHEN n % 5 > 0 THEN now() - (n * 37 % 60) * interval '1 day' END`;
/** Gives each `n` a user `u`, spread evenly. */
const EACH = `generate_series(1, $1) n JOIN (SELECT id, username, row_number() OVER (ORDER BY id) - 1 AS place, count(*) OVER () AS size
  FROM app_user WHERE username LIKE 'person-%') u ON u.place = n * 7 % u.size`;

const STATEMENTS: Record<keyof typeof COMPANY, string> = {
  users: `INSERT INTO app_user (id, username, display_name, email, active)
    SELECT uuidv7(), 'person-' || left(md5(n::text), 8), ${WORD}, 'p' || n || '@example.com', n % 20 > 0 FROM generate_series(1, $1) n`,
  tokens: `WITH made AS (
      INSERT INTO token (id, user_id, name, hash, scopes, allowed_libraries, allowed_tools, created_at, last_used_at, expires_at, revoked_at)
      SELECT uuidv7(), u.id, ${WORD}, ${RANDOM_HASH}, '{read}', '{}', '{}', now() - interval '70 days', ${LAST_USE},
        CASE WHEN n % 3 > 0 THEN now() + (n % 100 - 9) * interval '1 day' END, CASE WHEN n % 11 = 0 THEN now() END FROM ${EACH} RETURNING id, hash)
    INSERT INTO token_secret (hash, token_id) SELECT hash, id FROM made`,
  sessions: `INSERT INTO session (id, user_id, hash, method, label, address, user_agent, last_used_at, expires_at)
    SELECT uuidv7(), u.id, ${RANDOM_HASH}, 'password', ${WORD}, '192.0.2.' || n % 250, 'Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0', ${LAST_USE},
      now() + (1 + n % 30) * interval '1 day' FROM ${EACH}`,
  teams: `INSERT INTO team (id, owner_id, name, workspace_ids, active_jti, active_kid, created_at, last_used_at)
    SELECT uuidv7(), u.id, ${WORD}, '{}', uuidv7(), (SELECT kid FROM signing_key LIMIT 1), now() - interval '70 days', ${LAST_USE} FROM ${EACH}`,
  connections: `INSERT INTO connection (id, user_id, client_id, name, scopes, allowed_libraries, all_libraries, allowed_tools, created_at, last_used_at)
    SELECT uuidv7(), u.id, 'client', ${WORD}, '{read}', '{}', true, '{}', now() - interval '70 days', ${LAST_USE} FROM ${EACH}`,
  groups: `WITH made AS (INSERT INTO user_group (id, name, name_key) SELECT uuidv7(), ${WORD}, lower(${WORD}) FROM generate_series(1, $1) n RETURNING id)
    INSERT INTO group_member (group_id, user_id) SELECT g.id, u.id FROM made g, (SELECT id FROM app_user WHERE username LIKE 'person-%' LIMIT 25) u`,
  libraries: `WITH wanted AS (SELECT uuidv7() AS uid, ${WORD} AS name, u.id AS owner FROM ${EACH}),
      made AS (INSERT INTO library (uid, name) SELECT uid, name FROM wanted)
    INSERT INTO membership (user_id, library_uid, role, own_role, accepted) SELECT owner, uid, 'owner', 'owner', true FROM wanted`,
  changes: `INSERT INTO audit_event (seq, at, action, outcome, user_id, username, credential_kind, request_id, target_id, owner_id, details, hash)
    SELECT 1000 + n, now(), 'token_revoke', 'revoked', u.id, u.username, 'session', uuidv7(), uuidv7(), u.id, json_build_object('name', ${WORD}), ${RANDOM_HASH} FROM ${EACH}`,
};

/** Stores that share of the company, straight into the database. */
export async function addCompany(url: string, share: number): Promise<void> {
  for (const [name, statement] of Object.entries(STATEMENTS))
    await sql(url, statement, [COMPANY[name as keyof typeof COMPANY] * share]);
  await sql(url, 'VACUUM ANALYZE');
}
