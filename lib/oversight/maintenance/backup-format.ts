import { createHmac, type Hash } from 'node:crypto';
import { z } from 'zod';

// A backup is gzipped JSON Lines: a header, then batches of rows, then an HMAC of the SHA-256 of all the lines before it.
// An encrypted backup is that same file, sealed.
export const FORMAT = 'mnemosyne-backup';
export const FORMAT_VERSION = 1;

export const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.int(),
  created_at: z.string(),
  migrations: z.array(z.string()),
  fingerprint: z.string(),
  installation: z.string().optional(),
  /** PostgreSQL's own ids for the database and one of its tables, which a copy by `pg_restore` does not keep. */
  place: z.string().optional(),
});

export type BackupHeader = z.infer<typeof headerSchema>;

export interface Batch {
  table: string;
  /** A JSON array. It stays text, because JavaScript would round the 64-bit numbers in it. */
  rows: string;
}

export const trailerOf = (key: Buffer | string, hash: Hash): string =>
  JSON.stringify({ hmac: createHmac('sha256', key).update(hash.copy().digest()).digest('hex') });
