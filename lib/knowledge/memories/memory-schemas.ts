import { z } from 'zod';
import { attributionSchema } from '@/lib/access/attribution/attribution';
import type { ItemRow } from '@/lib/knowledge/items/item-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { openJson } from '@/lib/platform/db/sealed-content';
import { invalidField } from '@/lib/platform/errors/problem';
import { label, reference, text, timestamp } from '@/lib/platform/schemas/fields';

export const MAX_BOOST = 3;

const withinLimit = (value: unknown): boolean =>
  Buffer.byteLength(typeof value === 'string' ? value : JSON.stringify(value)) <= LIMITS.memoryBytes;

/** The size is checked apart from the schema, because too large is its own status. */
export function checkMemorySize(fields: object): void {
  const over = Object.entries(fields).find(([, value]) => value != null && !withinLimit(value));
  if (over)
    throw invalidField(
      over[0],
      'This is over the limit of 64 KiB. Send a longer text as a document.',
      'TOO_LARGE',
    );
}

const content = label(LIMITS.jsonBytes).describe(
  'The note, in at most 64 KiB. It should make sense by itself.',
);
const metadata = z.record(z.string(), z.unknown());

export const updateMemoryInput = z.strictObject({
  content: content.nullish(),
  node_type: label(64).nullish().describe('What kind of note it is, such as fact, preference or decision.'),
  tags: z.array(label(100)).max(100).nullish().describe('Searched along with the content.'),
  source: text(2000).nullish().describe('Where it came from.'),
  metadata: metadata.nullish().describe('Any JSON object, which is kept and not searched.'),
});
export const createMemoryInput = updateMemoryInput.extend({
  content,
  library_uid: reference
    .nullish()
    .describe(
      'It may be left out when you can write to exactly one library that is not shared with everyone.',
    ),
});

/** The fields that a memory can do without. */
export const optionalField = z.enum(['node_type', 'tags', 'source', 'metadata']);
export type OptionalField = z.infer<typeof optionalField>;

export const consolidateInput = z.strictObject({ library_uid: reference });

const noteSchema = z.object({
  content: z.string(),
  node_type: z.string(),
  tags: z.array(z.string()),
  source: z.string().nullable(),
  metadata,
  attribution: attributionSchema.describe('The agent that wrote it, or that last changed it.'),
  updated_by: z.string().nullish().describe('The user who last changed it, if anyone has.'),
});
const writtenSchema = noteSchema.extend({ id: z.string(), author: z.string(), created_at: timestamp });

export const memorySchema = writtenSchema.extend({
  library_uid: z.string(),
  boost: z.int().describe(`Promotions less demotions, from -${MAX_BOOST} to ${MAX_BOOST}.`),
  merged: z
    .array(writtenSchema)
    .describe('The duplicates that were consolidated into this one, as each was written.'),
  updated_at: timestamp,
});
export type Memory = z.infer<typeof memorySchema>;

/** What a memory's sealed `details` hold. */
export type MemoryDetails = z.infer<typeof noteSchema> & Pick<Memory, 'boost' | 'merged'>;

export function presentMemory(row: ItemRow): Memory {
  return {
    updated_by: null,
    ...openJson<MemoryDetails>(row.details),
    id: row.uid,
    library_uid: row.library_uid,
    author: row.author,
    created_at: row.created_at.toISOString(),
    updated_at: row.updated_at.toISOString(),
  };
}
