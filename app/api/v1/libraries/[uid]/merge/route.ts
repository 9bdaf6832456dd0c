import { route } from '@/lib/server/http/route';
import { librarySchema, mergeLibraryInput } from '@/lib/knowledge/libraries/library-schemas';
import { mergeLibrary } from '@/lib/knowledge/libraries/merge-library';

export const POST = route({
  summary: "Move a library's content into another, and delete it",
  access: 'manage',
  body: mergeLibraryInput,
  response: librarySchema,
  handle: ({ principal, param, body }) => mergeLibrary(principal, param('uid'), body.into),
});
