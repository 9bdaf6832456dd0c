import { z } from 'zod';
import { ingestFields, targetFields } from '@/lib/knowledge/ingest/ingest-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { label, reference, text } from '@/lib/platform/schemas/fields';
import { pageQuery } from '@/lib/platform/schemas/paging';

export const syncTarget = targetFields.strict().extend({
  source: label(2000).describe('Names the folder or bucket. It is the `sync_source` of what is sent.'),
});
export type SyncTarget = z.infer<typeof syncTarget>;

export const syncedItemsQuery = syncTarget.extend(pageQuery.shape);
export const syncedItemSchema = z.object({ uid: z.string(), source_ref: z.string() });
export type SyncedItem = z.infer<typeof syncedItemSchema>;

export const syncProgressSchema = z.object({
  unfinished: z.int().describe("How many of the source's files are still to be read."),
});

export const compareInput = syncTarget.extend({
  ...ingestFields.pick({ collection: true, encoding: true }).shape,
  files: z
    .array(
      z.strictObject({
        source_ref: label(2000),
        sha256: z
          .string()
          .regex(/^[0-9a-f]{64}$/, 'Use 64 lower-case hexadecimal digits.')
          .optional(),
        version: text(200).optional().describe('The `sync_version` that it would be sent with.'),
      }),
    )
    .max(LIMITS.syncComparedFiles),
});
export type CompareInput = z.infer<typeof compareInput>;

const comparisonSchema = z.object({
  state: z
    .enum(['new', 'changed', 'unchanged', 'failed'])
    .describe('`failed`: this version could not be read.'),
  source_ref: z.string().describe('The spelling to send it under.'),
  item_uid: z.string().nullable(),
  other_source: z.string().optional().describe('The other source, if its sync sent the last version.'),
  error: z.string().optional(),
  warnings: z.array(z.string()).optional(),
});
export type Comparison = z.infer<typeof comparisonSchema>;
export const comparisonsSchema = z.object({
  files: z.array(comparisonSchema).describe('In the order asked.'),
});

export const deleteSyncedInput = syncTarget.extend({
  item_uids: z.array(reference).max(LIMITS.syncDeletedItems),
});
export const deletedSchema = z.object({ deleted: z.array(z.string()) });
