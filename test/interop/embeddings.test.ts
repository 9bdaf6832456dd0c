import { expect, onTestFinished, test } from 'vitest';
import { allEmbedded } from '@/test/support/embedded';
import { HANDBOOK, QUESTIONS } from '@/test/support/handbook';
import { sql } from '@/test/support/postgres';
import { waitFor } from '@/test/support/server';
import { ownServer } from '@/test/support/shared';
import { startLlama } from './llama';

const apiKey = 'made-up-key';

test("llama.cpp's server embeds documents, memories and queries, and its absence fails nothing", async () => {
  const llama = await startLlama({ apiKey });
  onTestFinished(llama.stop);
  const env = { MNEMOSYNE_EMBEDDINGS: llama.url, MNEMOSYNE_EMBEDDING_MODEL: 'minilm' };
  const { admin, database } = await ownServer({ ...env, MNEMOSYNE_EMBEDDING_API_KEY: apiKey });
  // These have the most tokens for their length, and llama.cpp answers 500 to more than 512.
  const dense = {
    signs: `table ${'|;'.repeat(3000)}`,
    chinese: '数据库保存文件'.repeat(500),
    korean: '값싼 닭볶음탕 '.repeat(400),
  };
  const library_uid = await admin.library('Handbook', { ...HANDBOOK, ...dense });
  await allEmbedded(admin, 600);
  const unembedded = 'SELECT FROM chunk c WHERE NOT EXISTS (SELECT FROM chunk_vector WHERE chunk_id = c.id)';
  expect(await sql(database.superuserUrl, unembedded)).toEqual([]);
  for (const [name, query] of Object.entries(QUESTIONS)) expect((await admin.finds(query))[0]).toBe(name);
  expect(await admin.finds('Why are flamingos pink?')).toEqual([]);
  const { id } = await admin.tool('remember', { library_uid, content: 'The dog needs a walk twice a day.' });
  expect((await admin.finds('When should I take the puppy outside?'))[0]).toBe(`memory:${id}`);

  const stranger = (await ownServer({ ...env, MNEMOSYNE_EMBEDDING_API_KEY: 'wrong' })).admin;
  await waitFor('the wrong key to be named', async () =>
    (await stranger.tool('get_health')).search_by_meaning.reason.includes('MNEMOSYNE_EMBEDDING_API_KEY'),
  );

  await llama.stop();
  expect(await admin.tool('search', { query: 'annual leave' })).toMatchObject({
    mode: 'keyword',
    note: expect.stringContaining('could not be reached'),
    results: [{ source_ref: 'leave' }],
  });
});
