import { EmbeddingFailure, type Passage, type Window } from './embedder';
import type { Model } from './model';
import { within } from './within';

const TIMEOUT_MS = 60_000;
/** Each is tried on a passage that the model refuses by itself: once more whole, and then only its start. */
const RETRY_CHARS = [Infinity, 200, 60];

/**
 * Embeds passages of a backlog. Where the model works but refuses them, it finds the passage at fault, which gets no
 * windows, so that one text cannot hold up the rest for ever. It throws if the model does not work.
 */
export async function embedPatiently(
  model: Model,
  passages: Passage[],
  stopping: AbortSignal,
): Promise<Window[][]> {
  async function attempt(some: Passage[]): Promise<Window[][] | undefined> {
    try {
      return await within(TIMEOUT_MS, stopping, (signal) =>
        model.embedPassages(some, { urgent: false, signal }),
      );
    } catch (error) {
      const blame = error instanceof EmbeddingFailure ? error.blame : 'service';
      if (blame === 'service' || (blame === 'slow' && some.length === 1)) throw error;
      await within(TIMEOUT_MS, stopping, (signal) => model.check(signal));
      return undefined;
    }
  }

  const embedded = await attempt(passages);
  if (embedded) return embedded;
  const [first, second] = passages;
  if (!first || second) {
    const each = [];
    for (const passage of passages) each.push(...(await embedPatiently(model, [passage], stopping)));
    return each;
  }
  for (const chars of RETRY_CHARS) {
    const start = (text: string): string => text.slice(0, chars).toWellFormed();
    const shortened = await attempt([{ lead: start(first.lead), text: start(first.text) }]);
    if (shortened) return shortened;
  }
  return [[]];
}
