export interface ContentTable {
  name: string;
  /** The columns that hold sealed text, and the UUID column by which its rows are gone through. */
  sealed?: { key: string; columns: string[] };
  /** The column that holds sealed bytes. Such rows are large, so they are taken one at a time. */
  sealedBytes?: string;
  /** How many rows make one line of a backup, for a table whose rows are unusually small or large. */
  backupRows?: number;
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
  { name: 'segment', backupRows: 4 },
  { name: 'segment_page' },
  { name: 'deleted_chunk', backupRows: 10_000 },
  { name: 'posting', backupRows: 10_000 },
  { name: 'job', sealed: { key: 'id', columns: ['request', 'error'] } },
  { name: 'upload_part', sealedBytes: 'bytes', backupRows: 2 },
];
