import { createLibrary } from '@/lib/knowledge/libraries/create-library';
import { createLibraryInput, librarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { libraryListingTool, listLibraries } from '@/lib/knowledge/libraries/list-libraries';
import { pageOf, searchablePageQuery } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: "List the resolved libraries, and with `manage` all the user's",
  access: ['read', 'manage'],
  tool: libraryListingTool,
  query: searchablePageQuery,
  response: pageOf(librarySchema),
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
