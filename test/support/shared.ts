import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { v7 as uuidv7 } from 'uuid';
import { inject, onTestFinished } from 'vitest';
import { Caller } from './caller';
import { Person } from './person';
import { createDatabase, sql } from './postgres';
import { startServer, temporaryFolder } from './server';

const shared = inject('shared');

/** The server that tests share. Each makes its own users on it. */
export const { database, postgres } = shared;
export const nobody = new Caller(shared.url);
export const admin = new Person(shared.url, shared.adminSecret, 'admin');

export const inspect = (text: string, values?: unknown[]) => sql(database.superuserUrl, text, values);

/** The hash of `PASSWORD`, at a cost that takes no time to check. */
const STORED_HASH =
  '$argon2id$v=19$m=1024,t=1,p=1$xEZRh0QY7Zf7RaIko1sF1g$wFMV3Ve86p3BJ8Mq5yhmOlezNuT/c4zHta4nFwnZEBA';

/** A user of the shared server, stored directly. `admin.createPerson` makes one through the API. */
export async function newPerson(role = 'user') {
  const username = `user-${randomBytes(4).toString('hex')}`;
  await inspect('INSERT INTO app_user (id, username, role, password_hash) VALUES ($1, $2, $3, $4)', [
    uuidv7(),
    username,
    role,
    STORED_HASH,
  ]);
  return Person.signIn(shared.url, username);
}

export async function serverForTest(env, options?) {
  const server = await startServer(env, options);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

export function folderForTest() {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A database of the test's own, which has an admin. */
export const ownDatabase = () => createDatabase(postgres, shared.template);

/** A server and database of the test's own, for settings or for changes that would disturb others. */
export async function ownServer(env = {}) {
  // The template opens only with its own root key.
  const isCopy = !env.MNEMOSYNE_MNEMONIC;
  const own = await (isCopy ? ownDatabase() : createDatabase(postgres));
  const server = await serverForTest({ ...own.env, ...env });
  return { server, database: own, admin: isCopy ? admin.at(server.url) : await Person.setUp(server) };
}
