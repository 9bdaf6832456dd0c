import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import { ingestFields, ingestJsonInput, type IngestFields } from '@/lib/knowledge/ingest/ingest-schemas';
import { Upload } from '@/lib/knowledge/ingest/upload';
import { KIB, LIMITS, MIB } from '@/lib/platform/config/limits';
import { invalidField, isProblem, Problem } from '@/lib/platform/errors/problem';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import type { Incoming } from '@/lib/server/http/exchange';
import { limitedBody, mediaType, readJson, tooLarge } from '@/lib/server/http/read-body';

const FORM_OVERHEAD_BYTES = MIB;
const overLimit = (): Problem => tooLarge('The upload', LIMITS.uploadBytes);
const malformedForm = (): Problem =>
  new Problem(
    'INVALID_REQUEST',
    'The multipart form is malformed or cut off. Check its boundary, and send it again.',
  );

function decodeBase64(text: string): Buffer {
  const digits = text.replace(/\s+/g, '').replace(/={1,2}$/, '');
  // Node's decoder skips what it does not understand, which would store a different file.
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1)
    throw invalidField('content_base64', 'This is not valid base64.');
  return Buffer.from(digits, 'base64');
}

async function readJsonIngest(request: Incoming, upload: Upload): Promise<IngestFields> {
  const {
    content,
    content_base64: encoded,
    ...fields
  } = parseInput(ingestJsonInput, (await readJson(request, LIMITS.ingestJsonBytes)) ?? {});
  if ((content == null) === (encoded == null))
    throw invalidField('content', 'Send exactly one of content and content_base64.');
  await upload.add(content == null ? decodeBase64(encoded ?? '') : Buffer.from(content));
  if (upload.size === 0) throw invalidField(content == null ? 'content_base64' : 'content', 'This is empty.');
  return content == null ? fields : { ...fields, encoding: 'utf-8' };
}

async function readFormIngest(request: Incoming, upload: Upload): Promise<IngestFields> {
  const fields = new Map<string, string>();
  let file: { name?: string; stored: Promise<void> } | undefined;
  try {
    const form = busboy({
      headers: { 'content-type': request.headers.get('content-type') ?? '' },
      defParamCharset: 'utf8',
      limits: { fieldSize: 16 * KIB, fields: 100 },
    });
    const store = async (stream: Readable): Promise<void> => {
      for await (const piece of stream) {
        await upload.add(piece as Buffer);
        if (upload.size > LIMITS.uploadBytes) throw overLimit();
      }
    };
    form.on('field', (name, value) => fields.set(name, value));
    form.on('fieldsLimit', () =>
      form.destroy(new Problem('INVALID_REQUEST', 'The form is over the limit of 100 fields.')),
    );
    form.on('file', (name, stream, { filename }) => {
      stream.on('error', () => {});
      if (name !== 'file') stream.resume();
      else if (file) form.destroy(invalidField('file', 'Send one file in each request.'));
      else file = { name: filename, stored: store(stream).catch((error: Error) => void form.destroy(error)) };
    });
    await pipeline(
      Readable.from(limitedBody(request, LIMITS.uploadBytes + FORM_OVERHEAD_BYTES, overLimit)),
      form,
    );
  } catch (error) {
    // A system error is the temporary file's, and not the sender's fault.
    throw isProblem(error) || (error instanceof Error && 'syscall' in error) ? error : malformedForm();
  } finally {
    await file?.stored;
  }
  if (upload.size > LIMITS.uploadBytes) throw overLimit();
  if (!file) throw invalidField('file', 'This is required. Send it as a file, with a file name.');
  if (upload.size === 0) throw invalidField('file', 'This is empty.');
  return parseInput(ingestFields, {
    ...Object.fromEntries(fields),
    filename: fields.get('filename') || file.name,
  });
}

function readEitherForm(request: Incoming, upload: Upload): Promise<IngestFields> {
  const type = mediaType(request);
  if (type === 'multipart/form-data') return readFormIngest(request, upload);
  if (type === '' || type.endsWith('json')) return readJsonIngest(request, upload);
  throw new Problem(
    'UNSUPPORTED_TYPE',
    'Send multipart/form-data with a "file" field, or application/json with "content".',
  );
}

/** Reads either form of the request. The caller must discard the upload when it is done with it. */
export async function readIngest(request: Incoming): Promise<{ fields: IngestFields; upload: Upload }> {
  const upload = new Upload();
  try {
    return { fields: await readEitherForm(request, upload), upload };
  } catch (error) {
    await upload.discard();
    throw error;
  }
}
