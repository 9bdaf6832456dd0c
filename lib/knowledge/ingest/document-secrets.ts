import {
  countLines,
  LONGEST_SECRET_CHARS,
  secretsIn,
  textsOf,
  type SentText,
} from '@/lib/access/exposure/find-secrets';
import { requireNoLiveSecret } from '@/lib/access/exposure/refuse-secrets';
import type { Principal } from '@/lib/access/rights/principal';
import { citation } from '@/lib/knowledge/items/citation';
import { FileWithSecret } from '@/lib/knowledge/jobs/job-run';
import { isProblem } from '@/lib/platform/errors/problem';
import type { Chunk } from '@/lib/reading/blocks/document';
import type { IngestFields, IngestRequest } from './ingest-schemas';
import { Upload } from './upload';

/** The file's own bytes, which also hold what its text leaves out, such as a web page's comments. */
async function* textsOfUpload(upload: Upload): AsyncGenerator<SentText> {
  let [tail, linesBefore, binary] = ['', 0, false];
  for await (const part of upload.parts()) {
    const text = tail + part.toString('latin1');
    const first = linesBefore + 1;
    binary ||= part.includes(0);
    yield {
      text,
      placeOf: (offset) =>
        binary ? "in the file's bytes" : `on line ${first + countLines(text.slice(0, offset))}`,
    };
    tail = text.slice(-LONGEST_SECRET_CHARS);
    if (!binary) linesBefore += countLines(text) - countLines(tail);
  }
}

/** Before anything is stored. */
export async function requireNoSecretInUpload(
  principal: Principal,
  fields: IngestFields,
  upload: Upload,
): Promise<void> {
  await requireNoLiveSecret(principal.user, 'document', textsOf(fields));
  await requireNoLiveSecret(principal.user, 'document', textsOfUpload(upload));
}

/** For what only reading the file brings to light, as in a packed format or a scan. */
export async function requireNoSecretInChunks({ actor }: IngestRequest, chunks: Chunk[]): Promise<void> {
  const texts = chunks.map(({ text, location }): SentText => ({
    text,
    placeOf(offset) {
      const place = citation(location);
      // A heading may itself be the secret, or the start of it.
      return place && !place.includes(text.slice(offset, offset + 16)) && secretsIn(place).next().done
        ? `at "${place}"`
        : 'in its text';
    },
  }));
  await requireNoLiveSecret(actor?.user ?? { username: 'someone' }, 'document', texts).catch(
    (error: unknown) => {
      throw isProblem(error) ? new FileWithSecret(error.message) : error;
    },
  );
}
