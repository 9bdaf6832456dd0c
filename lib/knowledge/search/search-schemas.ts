import { z } from 'zod';
import { LIMITS } from '@/lib/platform/config/limits';
import { locationSchema } from '@/lib/knowledge/items/item-schemas';
import { reference, text } from '@/lib/platform/schemas/fields';

export const searchInput = z.strictObject({
  query: text(LIMITS.queryChars).describe('Words, a question, or an identifier such as an error code.'),
  library_uid: reference.nullish().describe('Search only this library.'),
  library_type: text(200).nullish().describe('Search only libraries of this type.'),
  collection_uid: reference.nullish().describe('Search only this collection.'),
  limit: z.int().min(1).max(100).nullish().describe('How many results: 20 unless given, at most 100.'),
});

export const searchHitSchema = z.object({
  chunk_uid: z.string(),
  item_uid: z.string(),
  item_title: z.string(),
  library_uid: z.string(),
  source_ref: z.string(),
  score: z.number(),
  text_preview: z.string(),
  ...locationSchema.shape,
});
export const searchResultSchema = z.object({ results: z.array(searchHitSchema) });

export type SearchInput = z.infer<typeof searchInput>;
export type SearchHit = z.infer<typeof searchHitSchema>;
