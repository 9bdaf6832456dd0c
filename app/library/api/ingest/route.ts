import { ingestFormInput, ingestJsonInput } from '@/lib/knowledge/ingest/ingest-schemas';
import { submitIngest } from '@/lib/knowledge/ingest/submit-ingest';
import { jobSchema } from '@/lib/knowledge/jobs/job-schemas';
import { route } from '@/lib/server/http/route';
import { readIngest } from '@/lib/server/rest/read-ingest';

export const POST = route({
  summary: 'Send a document',
  access: 'ingest',
  consumes: { 'application/json': ingestJsonInput, 'multipart/form-data': ingestFormInput },
  response: jobSchema,
  statuses: [202, 200],
  read: readIngest,
  release: ({ upload }) => upload.discard(),
  async handle({ principal, call, body: { fields, upload }, reply }) {
    const { job, created } = await submitIngest(principal, call, fields, upload);
    return reply(created ? 202 : 200, job);
  },
});
