import { z } from 'zod';
import { LIMITS } from '@/lib/platform/config/limits';
import { locationSchema } from '@/lib/knowledge/items/item-schemas';
import { dayOrInstant, label, reference, text } from '@/lib/platform/schemas/fields';

const mode = z.enum(['hybrid', 'keyword', 'meaning']);

export const searchInput = z.strictObject({
  query: text(LIMITS.queryChars).describe(
    'Words, a question, or an identifier such as an error code. A "quoted phrase" must match as written.',
  ),
  mode: mode
    .nullish()
    .describe(
      'How to match: by words and meaning together (hybrid, the default), or by one alone. The answer says which way was used.',
    ),
  library_uid: reference.nullish().describe('Search only this library.'),
  library_type: text(200).nullish().describe('Search only libraries that are listed with this library_type.'),
  collection_uid: reference.nullish().describe('Search only this collection.'),
  kind: z.enum(['document', 'memory']).nullish().describe('Search only documents, or only memories.'),
  tags: z.array(label(100)).max(100).nullish().describe('Search only memories that have all of these tags.'),
  updated_after: dayOrInstant
    .nullish()
    .describe(
      'Search only items changed after this date or time, such as 2030-01-31. A date means 00:00 UTC.',
    ),
  updated_before: dayOrInstant.nullish().describe('Search only items last changed before this date or time.'),
  source_prefix: text(2000)
    .nullish()
    .describe('Search only items whose source_ref is in this folder, such as wiki/hr/.'),
  limit: z.int().min(1).max(100).nullish().describe('How many results: 20 unless given, at most 100.'),
});

export const searchHitSchema = z.object({
  id: z.string().describe('The same as `chunk_uid`, for the tool `fetch`.'),
  title: z.string().describe('The same as `item_title`.'),
  url: z.string().describe('Where a person can read this passage.'),
  chunk_uid: z.string(),
  item_uid: z.string(),
  item_title: z.string(),
  library_uid: z.string(),
  source_ref: z.string(),
  score: z.number(),
  matched_by: z
    .enum(['keyword', 'meaning', 'both'])
    .describe("Whether it has the query's words, is close to it in meaning, or both."),
  text_preview: z.string(),
  ...locationSchema.shape,
});
export const searchResultSchema = z.object({
  results: z.array(searchHitSchema),
  mode: mode.describe('How the results were matched.'),
  note: z
    .string()
    .optional()
    .describe('Something to know about these results, such as that a phrase was not found.'),
});

export type SearchInput = z.infer<typeof searchInput>;
export type SearchHit = z.infer<typeof searchHitSchema>;
export type SearchResult = z.infer<typeof searchResultSchema>;
