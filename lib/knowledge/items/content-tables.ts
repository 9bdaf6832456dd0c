export interface ContentTable {
  name: string;
  /** The columns that hold sealed text, and the UUID column by which its rows are gone through. */
  sealed?: { key: string; columns: string[] };
  /** The column that holds sealed bytes. */
  sealedBytes?: string;
  /** How many rows are taken at a time, as for one line of a backup, where they are unusually small or large. */
  batchRows?: number;
}

/**
 * The tables that hold a library's content. Each has a `library_uid` and is under row-level security, and foreign
 * keys empty it when the library is deleted. Merging and encrypting go by this list, and a backup sizes its batches by it.
 */
export const CONTENT_TABLES: readonly ContentTable[] = [
  { name: 'collection', sealed: { key: 'uid', columns: ['name'] } },
  { name: 'item', sealed: { key: 'uid', columns: ['title', 'source_ref', 'details'] } },
  { name: 'item_alias' },
  { name: 'chunk', sealed: { key: 'uid', columns: ['text', 'location'] } },
  { name: 'chunk_vector', sealedBytes: 'bytes' },
  { name: 'segment', batchRows: 4 },
  { name: 'segment_page' },
  { name: 'sign_block', sealedBytes: 'bytes', batchRows: 4 },
  { name: 'deleted_chunk', batchRows: 10_000 },
  { name: 'job', sealed: { key: 'id', columns: ['request', 'error'] } },
  { name: 'upload_part', sealedBytes: 'bytes', batchRows: 2 },
];
