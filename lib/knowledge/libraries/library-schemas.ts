import { z } from 'zod';
import { LIBRARY_ROLES } from '@/lib/access/rights/resolve-libraries';
import { LIMITS } from '@/lib/platform/config/limits';
import { label, reference, text, timestamp } from '@/lib/platform/schemas/fields';

export const libraryName = label(200);
export const libraryDescription = text(2000);
export const libraryType = label(64);
export const workspaceId = label(LIMITS.workspaceIdChars).refine(
  (id) => id !== '.' && id !== '..',
  'A URL cannot hold this id. Use another.',
);

export const createLibraryInput = z.strictObject({
  name: libraryName,
  description: libraryDescription.nullish(),
  library_type: libraryType.nullish(),
  readers_may_connect: z.boolean().nullish(),
  shared: z.boolean().nullish().describe('Needs the `admin` scope.'),
});

export const updateLibraryInput = z
  .strictObject({
    name: libraryName,
    description: libraryDescription,
    readers_may_connect: z.boolean(),
    workspace_id: workspaceId.describe("Makes a plain library one of the caller's workspaces, for good."),
    shared: z.boolean().describe('Needs the `admin` scope.'),
  })
  .partial();

export const mergeLibraryInput = z.strictObject({ into: reference });

/** What an agent is told about a library. */
export const librarySummarySchema = z.object({
  uid: z.string(),
  name: z.string(),
  description: z.string(),
  library_type: z.string(),
  workspace_id: z.string().nullable(),
  item_count: z.int(),
  chunk_count: z.int(),
  writable: z.boolean(),
});

export const librarySchema = librarySummarySchema.extend({
  role: z.enum(LIBRARY_ROLES).nullable(),
  accepted: z.boolean().describe('False while a grant from someone else waits to be accepted.'),
  may_connect: z.boolean().describe('Whether the user may put it in a token.'),
  shared: z.boolean(),
  readers_may_connect: z.boolean(),
  workspace_owner: z.string().nullable(),
  created_at: timestamp,
});

export const listedLibrarySchema = librarySchema.extend({
  owners: z
    .array(z.object({ username: z.string(), active: z.boolean() }))
    .nullable()
    .describe('Null unless the caller is an admin, or may list its members.'),
});

export type ListedLibrary = z.infer<typeof listedLibrarySchema>;
export type LibrarySummary = z.infer<typeof librarySummarySchema>;
export type Library = z.infer<typeof librarySchema>;
