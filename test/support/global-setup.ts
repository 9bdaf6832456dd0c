import { Person } from './person';
import { createDatabase, dumpTables, giveOddDefaults, sql, startPostgres } from './postgres';
import { keepForScan, startServer } from './server';

export default async function setUp(project) {
  return shareServerOn(await startPostgres(), project);
}

export async function shareServerOn({ close, ...postgres }, project) {
  const database = await createDatabase(postgres);
  await giveOddDefaults(database.superuserUrl);
  const server = await startServer({ ...database.env, MNEMOSYNE_ALLOWED_ORIGINS: 'https://app.example' });
  project.provide('shared', {
    postgres,
    database,
    url: server.url,
    adminSecret: (await Person.setUp(server)).secret,
  });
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
