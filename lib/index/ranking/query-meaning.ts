import { setImmediate as pause } from 'node:timers/promises';
import type { EmbeddedQuery } from '@/lib/index/embedding/model';
import { modelKeeper } from '@/lib/index/embedding/model-keeper';
import type { ModelStatus } from '@/lib/index/embedding/model-status';
import { planQuery } from '@/lib/index/terms/query-plan';
import { wordTerms } from '@/lib/index/terms/word-terms';
import { signsOf } from '@/lib/index/vectors/signs';

const TIMEOUT_MS = 3000;
const UNKNOWN_SCRIPT =
  "This server's model does not know the query's script, so it was searched for by keyword.";

export interface Meaning extends EmbeddedQuery {
  modelId: number;
  signs: Uint8Array;
}

export interface AwaitedMeaning {
  mode: 'hybrid' | 'meaning';
  /** It is undefined if the model fails. */
  coming: Promise<Meaning | undefined>;
}

/** One run of ASCII with a digit, a hump or a joiner in it, such as ERR-4012, getUser or src/main.ts. */
const isIdentifier = (query: string): boolean =>
  /^[!-~]+$/.test(query) && /[\d_]|[a-z][A-Z]|\w[./:@]+\w/.test(query);

function noteOn({ state, reason }: ModelStatus): string {
  return state === 'off'
    ? 'Search by meaning is off on this server, so this search was by keyword. Try synonyms if little comes back.'
    : `Search by meaning is not available now, so this search was by keyword. ${reason}`;
}

async function embedQuery(query: string): Promise<{ meaning?: Meaning; note?: string }> {
  const outcome = await modelKeeper().use(TIMEOUT_MS, (model, signal) => model.embedQuery(query, signal));
  if ('state' in outcome) return { note: noteOn(outcome) };
  const { model, result } = outcome;
  if (!result) return { note: UNKNOWN_SCRIPT };
  return { meaning: { ...result, modelId: model.id, signs: signsOf(result.vector, model.centre) } };
}

/**
 * Starts to embed the query, unless it is to be searched for by keyword alone. `whyNot` then says why, if that is not plain.
 * It returns before the model has answered only where that will be soon, since the caller goes on to hold a connection.
 */
export async function meaningOf(
  text: string,
  mode: AwaitedMeaning['mode'] | 'keyword',
): Promise<{ meaning?: AwaitedMeaning; whyNot?: Promise<string | undefined> }> {
  const query = text.trim();
  if (mode === 'keyword' || planQuery(query, wordTerms(['default'])).length === 0) return {};
  // To a model, an identifier or a number is very close to its neighbours.
  if (mode === 'hybrid' && (isIdentifier(query) || !/\p{L}/u.test(query))) return {};
  const soon = modelKeeper().readyModel?.answersSoon();
  const embedding = embedQuery(query);
  const early = await (soon ? Promise.race([embedding, pause()]) : embedding);
  if (early && !early.meaning) return { whyNot: Promise.resolve(early.note) };
  const coming = embedding.then(({ meaning }) => meaning);
  // A search that finds its phrase never awaits this, and `whyNot` carries the same failure.
  coming.catch(() => {});
  return { meaning: { mode, coming }, whyNot: embedding.then(({ note }) => note) };
}
