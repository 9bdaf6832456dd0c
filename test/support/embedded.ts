import { setTimeout as sleep } from 'node:timers/promises';
import type { Answer, Caller } from './caller';
import { waitFor } from './server';

/** An empty value is no value, so this is what a newcomer's server does. */
export const WITH_MODEL = { MNEMOSYNE_EMBEDDINGS: '' };

/** Waits until the model works and all that the caller reaches is found by meaning. */
export async function allEmbedded(caller: Caller, seconds = 150): Promise<void> {
  let stats: Answer['body'];
  await waitFor(
    'the backlog to be embedded',
    async () => {
      stats = await caller.ok('GET', '/api/v1/stats');
      return (
        (stats.search_by_meaning.state === 'ready' && stats.unembedded_chunks === 0) || sleep(200, false)
      );
    },
    seconds,
  ).catch((error: Error) => {
    throw new Error(`${error.message} ${JSON.stringify(stats)}`);
  });
}
