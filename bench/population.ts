import { Person } from '@/test/support/person';
import { sql, type TestDatabase } from '@/test/support/postgres';
import pLimit from 'p-limit';
import { toolCall, type Probe } from './load';

const USERS = 20;
const WORKSPACE_IDS = ['north', 'south', 'west'];
const IN_USE = 1000;
export const STORED_TOKENS = 100_000;

/** A token and a team, each of which reaches its user's three workspaces. */
export interface Holder {
  userId: string;
  libraries: string[];
  token: string;
  jwt: string;
}

/** Stores more tokens for the admin, whose secrets nobody knows. */
export async function addIdleTokens(url: string, amount: number): Promise<void> {
  await sql(
    url,
    `WITH made AS (
       INSERT INTO token (id, user_id, name, hash, scopes, allowed_libraries, allowed_tools)
       SELECT uuidv7(), (SELECT id FROM app_user WHERE username = 'admin'), 'Token ' || n,
         encode(sha256(gen_random_uuid()::text::bytea), 'hex'), '{read}', '{}', '{}'
       FROM generate_series(1, $1) n RETURNING id, hash)
     INSERT INTO token_secret (hash, token_id) SELECT hash, id FROM made`,
    [amount],
  );
  await sql(url, 'VACUUM ANALYZE token, token_secret');
}

/** The credentials in use are made through the API. The idle ones are stored between them, so that those in use lie scattered. */
export async function populate(admin: Person, { superuserUrl }: TestDatabase): Promise<Holder[]> {
  const holders: Holder[] = [];
  for (let user = 0; user < USERS; user++) {
    const person = await admin.createPerson();
    const { user_id: userId } = await person.ok('GET', '/session');
    const libraries = await Promise.all(WORKSPACE_IDS.map((id) => person.workspace(id)));
    await pLimit(4).map(Array.from({ length: IN_USE / USERS }), async () => {
      const [token, team] = [
        await person.token({ allowed_libraries: libraries }),
        await person.team(WORKSPACE_IDS),
      ];
      holders.push({ userId, libraries, token: token.secret ?? '', jwt: team.secret ?? '' });
    });
    await addIdleTokens(superuserUrl, (STORED_TOKENS - IN_USE) / USERS);
  }
  return holders;
}

/** The same tokens and libraries, in the plainest tables that could hold them. */
export async function populatePeers(
  { env: { DATABASE_URL: url } }: TestDatabase,
  holders: Holder[],
): Promise<void> {
  await sql(
    url,
    `CREATE TABLE token (hash text PRIMARY KEY, user_id text); CREATE TABLE library (uid text, name text, user_id text, PRIMARY KEY (user_id, uid))`,
  );
  await sql(
    url,
    `WITH holder AS (SELECT * FROM json_to_recordset($1) AS h(token text, "userId" text, libraries text[])),
       libraries AS (INSERT INTO library SELECT DISTINCT unnest(libraries), 'Library', "userId" FROM holder)
     INSERT INTO token SELECT encode(sha256(token::bytea), 'hex'), "userId" FROM holder
     UNION ALL SELECT encode(sha256(n::text::bytea), 'hex'), 'idle' FROM generate_series(1, $2) n`,
    [JSON.stringify(holders), STORED_TOKENS - holders.length],
  );
}

export const sessionProbes = (holders: Holder[]): Probe[] =>
  holders.map(({ token, userId }) => ({ path: '/session', secret: token, expected: userId }));

export const listProbes = (holders: Holder[], kind: 'token' | 'jwt'): Probe[] =>
  holders.map((holder) => ({
    ...toolCall('list_libraries'),
    secret: holder[kind],
    expected: holder.libraries[0] ?? '?',
  }));
