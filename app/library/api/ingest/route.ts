import { ingestFormInput, ingestJsonInput } from '@/lib/knowledge/ingest/ingest-schemas';
import { submitIngest } from '@/lib/knowledge/ingest/submit-ingest';
import { Upload } from '@/lib/knowledge/ingest/upload';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { route } from '@/lib/server/http/route';
import { readIngest } from '@/lib/server/rest/read-ingest';

export const POST = route({
  summary: 'Send a document',
  access: 'manage',
  consumes: { 'application/json': ingestJsonInput, 'multipart/form-data': ingestFormInput },
  response: jobSchema,
  statuses: [202, 200],
  async handle({ request, principal, call, reply }) {
    const upload = new Upload();
    try {
      const { job, created } = await submitIngest(principal, call, await readIngest(request, upload), upload);
      return reply(created ? 202 : 200, job);
    } finally {
      await upload.discard();
    }
  },
});
