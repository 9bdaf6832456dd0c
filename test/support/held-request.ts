import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

/** Sends the headers and one byte, and resolves once the server has checked them. The function that it gives sends the rest. */
export async function holdRequest(caller, path, body, type = 'application/json') {
  const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
  const headers = {
    ...(caller.secret && { authorization: `Bearer ${caller.secret}` }),
    ...caller.headers,
    'content-type': type,
    'content-length': bytes.length,
    expect: '100-continue',
  };
  const held = request(caller.url + path, { method: 'POST', headers, agent: false });
  const answered = once(held, 'response');
  await once(held, 'continue');
  held.write(bytes.subarray(0, 1));
  // Look-ups of one kind are answered in order, so by the end of this one the held request has passed its check.
  await caller.mcpStatus();
  return async () => {
    held.end(bytes.subarray(1));
    const [response] = await answered;
    return { status: response.statusCode, text: await text(response) };
  };
}
