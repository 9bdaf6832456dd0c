import { createLibrary } from '@/lib/knowledge/libraries/create-library';
import {
  createLibraryInput,
  librarySchema,
  listedLibrarySchema,
} from '@/lib/knowledge/libraries/library-schemas';
import {
  libraryListingTool,
  listLibraries,
  libraryListQuery,
} from '@/lib/knowledge/libraries/list-libraries';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: "List the resolved libraries, and with `manage` all the user's",
  access: ['read', 'manage'],
  tool: libraryListingTool,
  query: libraryListQuery,
  response: pageOf(listedLibrarySchema),
  handle: ({ principal, query }) => listLibraries(principal, query),
});

export const POST = route({
  summary: 'Create a library',
  access: 'manage',
  body: createLibraryInput,
  response: librarySchema,
  statuses: [201],
  handle: ({ principal, body }) => createLibrary(principal, body),
});
