import { route } from '@/lib/server/http/route';
import { librarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { addSampleLibrary } from '@/lib/knowledge/ingest/sample-library';

export const POST = route({
  summary: "Add this product's manual as a library",
  access: 'manage',
  response: librarySchema,
  handle: ({ principal }) => addSampleLibrary(principal),
});
