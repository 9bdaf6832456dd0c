import { addSampleLibrary } from '@/lib/knowledge/ingest/sample-library';
import { librarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Add this product's manual as a library",
  access: 'manage',
  response: librarySchema,
  handle: ({ principal, call }) => addSampleLibrary(principal, call),
});
