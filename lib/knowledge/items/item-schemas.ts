import { z } from 'zod';
import { attributionSchema, type Attribution } from '@/lib/access/attribution/attribution';
import { openJson, openText } from '@/lib/platform/db/sealed-content';
import { label, reference, text, timestamp } from '@/lib/platform/schemas/fields';
import { MAX_PAGE_SIZE, numberedPageQuery, pageQuery, sortField } from '@/lib/platform/schemas/paging';
import type { Location } from '@/lib/reading/blocks/document';

export const locationSchema = z.object({
  file: z.string().optional().describe('The attachment, or the file inside an archive.'),
  heading: z.string().optional(),
  page: z.int().optional(),
  slide: z.int().optional(),
  sheet: z.string().optional(),
});

export function presentLocation(sealed: string | null): Location {
  return sealed ? openJson<Location>(sealed) : {};
}

export const listCollectionsInput = z.object({
  library_uid: reference.nullish().describe('Only this library.'),
  limit: z.int().min(1).max(MAX_PAGE_SIZE).nullish().describe('How many: 50 unless given.'),
  cursor: text(200).nullish().describe('The `next_cursor` of the previous page.'),
});
export const listItemsInput = listCollectionsInput.extend({
  collection_uid: reference.nullish().describe('Only this collection.'),
});

/** The same filters, as a query string. */
export const collectionListQuery = pageQuery.extend({ library_uid: reference.optional() });
export const itemListQuery = collectionListQuery.extend({
  collection_uid: reference.optional(),
  kind: z.enum(['document', 'memory']).optional(),
  q: text(200)
    .optional()
    .describe(
      'Only items that have all these words in one chunk, or all these words or parts of words in their title and path.',
    ),
  page: numberedPageQuery.shape.page,
  sort: sortField('title', 'size', 'updated'),
});

export const updateItemInput = z
  .strictObject({
    title: label(1000),
    collection: label(200).nullable().describe('The name of a collection, new or not, or null for none.'),
  })
  .partial();

export const collectionSchema = z.object({
  uid: z.string(),
  library_uid: z.string(),
  name: z.string(),
  item_count: z.int(),
});

export const itemSchema = z.object({
  uid: z.string(),
  library_uid: z.string(),
  collection_uid: z.string().nullable(),
  kind: z.enum(['document', 'memory']),
  title: z.string(),
  source_ref: z.string(),
  filename: z.string().nullable(),
  format: z.string().nullable(),
  encoding: z.string().nullable().describe('What a text file was read as.'),
  warnings: z.array(z.string()).describe('What could not be read, and so is missing from its text.'),
  author: z.string(),
  attribution: attributionSchema.nullable(),
  size_bytes: z.int(),
  has_original: z.boolean().describe('Whether the file that was sent is kept.'),
  chunk_count: z.int(),
  created_at: timestamp,
  updated_at: timestamp,
});

export const passageSchema = locationSchema.extend({
  chunk_uid: z.string(),
  text: z.string(),
  position: z.int().describe('Its place in the item, from 0.'),
});
export type Passage = z.infer<typeof passageSchema>;

export const chunkSchema = passageSchema.extend({
  item_uid: z.string(),
  item_title: z.string(),
  library_uid: z.string(),
  source_ref: z.string(),
  item: itemSchema,
  previous_chunk_uid: z.string().nullable(),
  next_chunk_uid: z.string().nullable(),
});

export type Item = z.infer<typeof itemSchema>;
export type Collection = z.infer<typeof collectionSchema>;

/** What an item's sealed `details` hold. */
export interface ItemDetails {
  filename?: string;
  format?: string;
  encoding?: string;
  warnings?: string[];
  attribution?: Attribution;
}

export interface ItemRow {
  uid: string;
  library_uid: string;
  collection_uid: string | null;
  kind: Item['kind'];
  title: string;
  source_ref: string;
  source_key: string;
  details: string;
  author_id: string;
  author: string;
  size_bytes: number;
  original_job_id: string | null;
  chunk_count: number;
  created_at: Date;
  updated_at: Date;
}

/** An `ItemRow`'s columns, given the alias of the item table. */
export const itemColumns = (
  item: string,
): string => `${item}.uid, ${item}.library_uid, ${item}.collection_uid, ${item}.kind, ${item}.title, ${item}.source_ref, ${item}.source_key, ${item}.details, ${item}.author_id,
  (SELECT username FROM app_user WHERE id = ${item}.author_id) AS author, ${item}.size_bytes, ${item}.original_job_id, ${item}.chunk_count, ${item}.created_at, ${item}.updated_at`;

export function presentItem(row: ItemRow): Item {
  const details = openJson<ItemDetails>(row.details);
  return {
    uid: row.uid,
    library_uid: row.library_uid,
    collection_uid: row.collection_uid,
    kind: row.kind,
    title: openText(row.title),
    source_ref: openText(row.source_ref),
    filename: details.filename ?? null,
    format: details.format ?? null,
    encoding: details.encoding ?? null,
    warnings: details.warnings ?? [],
    author: row.author,
    attribution: details.attribution ?? null,
    size_bytes: row.size_bytes,
    has_original: row.original_job_id !== null,
    chunk_count: row.chunk_count,
    created_at: row.created_at.toISOString(),
    updated_at: row.updated_at.toISOString(),
  };
}
