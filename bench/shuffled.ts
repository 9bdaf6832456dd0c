import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import { fileForm, type Person } from '@/test/support/person';
import type { Corpus } from './scifact';

export const CHUNKS_A_FILE = 1000;

// Any two are too long for one chunk, so each becomes a chunk. They average about what SciFact's abstracts do.
const [MIN_CHARS, MAX_CHARS] = [1400, 2400];

/** Gives passages of the corpus's sentences, drawn at random. They are the same on every run. */
export function passageMaker({ documents }: Corpus): () => string {
  const sentences = documents
    .flatMap(({ text }) => text.replace(/\s+/g, ' ').split(/(?<=\.) (?=[A-Z])/))
    .filter(({ length }) => length < MAX_CHARS - MIN_CHARS);
  let state = 1;
  const draw = (): string => sentences[(state = (state * 48_271) % 2_147_483_647) % sentences.length] ?? '';
  return () => {
    let passage = draw();
    while (passage.length < MIN_CHARS) passage += ` ${draw()}`;
    return passage;
  };
}

/** Sends one file of passages for each entry of `libraries`, which may repeat, and waits until all are searchable. */
export async function ingestShuffled(person: Person, libraries: string[], corpus: Corpus): Promise<void> {
  const passage = passageMaker(corpus);
  await pLimit(3).map(libraries, async (library_uid, index) => {
    const text = Array.from({ length: CHUNKS_A_FILE }, passage).join('\n\n');
    let job = await person.ok(
      'POST',
      '/library/api/ingest/',
      fileForm({ library_uid }, `part${index}.txt`, text),
    );
    for (; job.status === 'pending' || job.status === 'processing'; await sleep(100))
      job = await person.ok('GET', `/library/api/jobs/${job.job_id}/`);
    if (job.chunks_created !== CHUNKS_A_FILE)
      throw new Error(`A file gave ${job.chunks_created} chunks: ${job.error}`);
  });
}
