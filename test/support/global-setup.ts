import { Person } from './person';
import { createDatabase, dumpTables, giveOddDefaults, makeCheap, sql, startPostgres } from './postgres';
import { keepForScan, startServer } from './server';

export default async function setUp(project) {
  return shareServerOn(await startPostgres(), project);
}

/** A database that has been migrated and has an admin, which is quicker to copy than to make again. */
async function makeTemplate(postgres) {
  // A pooler would keep connections to it, and then it could not be copied.
  const database = await createDatabase({ ...postgres, poolerPort: undefined });
  const server = await startServer(database.env);
  const { secret } = await Person.setUp(server);
  await server.stop();
  return { template: database, adminSecret: secret };
}

export async function shareServerOn({ close, ...postgres }, project) {
  await makeCheap(postgres.superuserUrl);
  const { template, adminSecret } = await makeTemplate(postgres);
  const database = await createDatabase(postgres, template);
  await giveOddDefaults(database.superuserUrl);
  const server = await startServer({ ...database.env, MNEMOSYNE_ALLOWED_ORIGINS: 'https://app.example' });
  project.provide('shared', { postgres, template, database, url: server.url, adminSecret });
  return async () => {
    await server.stop();
    for (const { datname } of await sql(
      postgres.superuserUrl,
      "SELECT datname FROM pg_database WHERE datname LIKE 'test%'",
    )) {
      const tables = await dumpTables(postgres.superuserUrl.replace(/postgres$/, datname), [
        'segment',
        'segment_page',
        'chunk',
        'chunk_vector',
        'sign_block',
        'upload_part',
      ]);
      keepForScan('tables.txt', Object.values(tables).join('\n'));
    }
    await close();
  };
}
