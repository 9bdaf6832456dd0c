import { hash } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { httpServerForTest } from './local-http';

export const API_KEY = 'sk-made-up-key';
const SYNONYMS = { vacation: 'leave', computer: 'laptop' };

/** Texts are alike if they share words or synonyms. All have much in common, as many real models' vectors do. */
function vectorOf(text, { length, salt }) {
  const vector = Array(length).fill(0);
  for (const word of text.toLowerCase().match(/\p{L}{4,}/gu) ?? []) {
    const bytes = hash('sha256', salt + (SYNONYMS[word] ?? word), 'buffer');
    const weight = SYNONYMS[word] || Object.values(SYNONYMS).includes(word) ? 4 : 1;
    vector.forEach((_, at) => (vector[at] += (bytes[(at >> 3) % 32] >> (at % 8)) & 1 ? weight : -weight));
  }
  const size = Math.hypot(...vector) || 1;
  return vector.map((value, at) => value / size + (at % 2 ? 1 : -1) / Math.sqrt(length));
}

/**
 * An OpenAI-compatible API. `fault` may answer a request instead, with a status, with 'hang', or with changed `data`.
 * It gives its vectors in reverse order, which the protocol allows.
 */
export async function embeddingsApi() {
  const api = { requests: [], fault: undefined, length: 256, salt: '' };
  const { url } = await httpServerForTest(async (request, response) => {
    const body = await json(request).catch(() => undefined);
    if (!body) return;
    api.requests.push({ path: request.url, key: request.headers.authorization, at: Date.now(), ...body });
    const data = body.input.map((text, index) => ({ index, embedding: vectorOf(text, api) })).reverse();
    const outcome = (await api.fault?.(body.input, data)) ?? data;
    if (outcome === 'hang') return;
    if (typeof outcome !== 'number') return response.end(JSON.stringify({ data: outcome }));
    response
      .writeHead(outcome, outcome === 429 ? { 'retry-after': '3' } : {})
      .end(`${API_KEY} ${body.input}`);
  });
  return Object.assign(api, {
    env: {
      MNEMOSYNE_EMBEDDINGS: `${url}/v1`,
      MNEMOSYNE_EMBEDDING_MODEL: 'mock',
      MNEMOSYNE_EMBEDDING_API_KEY: API_KEY,
    },
    /** The texts that it has been sent with this in them. */
    sent: (part) => api.requests.flatMap(({ input }) => input).filter((text) => text.includes(part)),
  });
}
