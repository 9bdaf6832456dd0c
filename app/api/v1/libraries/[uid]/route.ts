import { deleteLibrary } from '@/lib/knowledge/libraries/delete-library';
import { librarySchema, updateLibraryInput } from '@/lib/knowledge/libraries/library-schemas';
import { getLibrary, libraryListingTool } from '@/lib/knowledge/libraries/list-libraries';
import { updateLibrary } from '@/lib/knowledge/libraries/update-library';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read a library',
  access: ['read', 'manage'],
  tool: libraryListingTool,
  response: librarySchema,
  handle: ({ principal, param }) => getLibrary(principal, param('uid')),
});

export const PATCH = route({
  summary: 'Change a library',
  access: 'manage',
  body: updateLibraryInput,
  response: librarySchema,
  handle: ({ principal, param, body }) => updateLibrary(principal, param('uid'), body),
});

export const DELETE = route({
  summary: 'Delete a library and all its content',
  access: 'manage',
  handle: ({ principal, param }) => deleteLibrary(principal, param('uid')),
});
