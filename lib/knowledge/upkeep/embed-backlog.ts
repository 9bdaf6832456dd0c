import { EmbeddingFailure, modelKeeper, type Model } from '@/lib/index/entry/model';
import { embedSome, findUnembedded } from '@/lib/index/entry/upkeep';
import { waitForWriting } from '@/lib/knowledge/items/content-locks';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { onReservedPool } from '@/lib/platform/db/reserved-pool';
import { onlyRow } from '@/lib/platform/db/statements';
import { reportFailure } from './report-failure';
import { readPassages } from './stored-text';

/** Each user's libraries that are due, longest waiting first. */
const DUE_BY_OWNER = `
  SELECT (array_agg(l.uid::text ORDER BY due_at))[1:20] AS uids FROM embedding_due d JOIN library l ON l.uid = d.library_uid
  WHERE model_id = $1 AND due_at <= now()
  GROUP BY coalesce(l.workspace_owner_id::text, (SELECT min(user_id::text) FROM membership WHERE library_uid = l.uid AND role = 'owner'))
  ORDER BY min(due_at)`;

// The lock ends with the transaction, so another worker takes over at once after a crash. The timeout ends it for a
// worker that has vanished with its connection open.
const CLAIM = `
  SELECT set_config('idle_in_transaction_session_timeout', '10min', true),
    pg_try_advisory_xact_lock(hashtextextended($1, 0)) AS claimed`;

const PUT_OFF = `
  UPDATE embedding_due SET due_at = clock_timestamp() + make_interval(secs => $3) WHERE library_uid = $1 AND model_id = $2`;

async function takeTurn(
  query: Query,
  libraryUid: string,
  model: Model,
  stopping: AbortSignal,
): Promise<boolean> {
  const key = [libraryUid, model.id];
  if (!onlyRow(await query<{ claimed: boolean }>(CLAIM, [`embedding:${key.join()}`])).claimed) return false;
  const unembedded = await findUnembedded(query, libraryUid, model.id);
  if (unembedded) {
    const passages = await readPassages(query, unembedded.ids);
    const lockIndex = (): void => waitForWriting(query, libraryUid, 'index');
    const stored = await embedSome(query, unembedded, passages, { model, lockIndex, stopping });
    query.send(PUT_OFF, [...key, stored ? 0 : 5]);
    return true;
  }
  // Writers call for embedding while they hold the library's row, so with that row held none is missed.
  query.send('SELECT FROM library WHERE uid = $1 FOR NO KEY UPDATE NOWAIT', [libraryUid]);
  if (!(await findUnembedded(query, libraryUid, model.id)))
    query.send('DELETE FROM embedding_due WHERE library_uid = $1 AND model_id = $2', key);
  return false;
}

/** Gives false if the library had nothing to embed, another worker is at it, or it failed. */
async function serve(libraryUid: string, model: Model, stopping: AbortSignal): Promise<boolean> {
  try {
    const worked = await inLibraries([libraryUid], (query) => takeTurn(query, libraryUid, model, stopping), {
      fixedPlans: true,
    });
    if (worked) modelKeeper().succeed();
    return worked;
  } catch (error) {
    if (stopping.aborted) return false;
    if (error instanceof EmbeddingFailure) modelKeeper().fail(error);
    else if (!reportFailure('embedding failed', libraryUid, error)) return false;
    // To the back of the line, in case it is this library's text that the model cannot take.
    await inLibraries([], (query) =>
      query(PUT_OFF, [libraryUid, model.id, error instanceof EmbeddingFailure ? 0 : 60]),
    );
    return false;
  }
}

/** Embeds what has no vectors yet, until nothing is left. Each user gets one turn a round, however much they have waiting. */
export async function embedBacklog(stopping: AbortSignal): Promise<void> {
  for (let model, again = true; again && (model = modelKeeper().readyModel);) {
    again = false;
    for (const { uids } of await onReservedPool<{ uids: string[] }>(DUE_BY_OWNER, [model.id])) {
      for (const uid of uids) {
        if (stopping.aborted || model !== modelKeeper().readyModel) return;
        if (!(await serve(uid, model, stopping))) continue;
        again = true;
        break;
      }
    }
  }
}
