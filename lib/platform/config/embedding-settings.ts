import { availableParallelism, homedir } from 'node:os';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';
import { MIB } from './limits';
import { parseSetting, readSecret, settingReader, wholeNumber, type Environment } from './setting-readers';

export const DEFAULT_MODEL = 'Xenova/all-MiniLM-L6-v2';

export interface EmbeddingSettings {
  /** `local`, `off`, or an API's base URL with no trailing slash. */
  source: string;
  model: string;
  apiKey?: string;
  queryPrefix: string;
  documentPrefix: string;
  modelsDir: string;
  /** Where models are downloaded from. */
  hubUrl: string;
  /** For the local model's work in the background. */
  threads: number;
  /** The most that this instance keeps of the vectors' sign bits in memory. */
  cacheBytes: number;
}

function isBaseUrl(text: string): boolean {
  const url = URL.parse(text);
  return /^https?:$/.test(url?.protocol ?? '') && !url?.username && !url?.password && !/[?#]/.test(text);
}

const withoutSlash = (text: string): string => text.replace(/\/+$/, '');

const source = z
  .string()
  .transform((text) => (/^(local|off)$/i.test(text) ? text.toLowerCase() : withoutSlash(text)))
  .refine(
    (text) => text === 'local' || text === 'off' || isBaseUrl(text),
    'must be local, off, or the base URL of an embeddings API with no password in it, such as http://localhost:11434/v1',
  )
  .refine((text) => !text.endsWith('/embeddings'), 'must be the base URL, so leave /embeddings off its end');
const apiKey = z.string().regex(/^[ -~]+$/, 'must be one line of plain ASCII characters');

export function loadEmbeddingSettings(env: Environment): EmbeddingSettings {
  const read = settingReader(env);
  const path = (text: string): string => text.replace(/^~(?=[/\\])/, homedir);
  const halfTheCores = Math.min(4, Math.ceil(availableParallelism() / 2));
  const keyName = 'MNEMOSYNE_EMBEDDING_API_KEY';
  return {
    source: read('EMBEDDINGS', source.default('local')),
    model: path(read('EMBEDDING_MODEL', z.string().default(DEFAULT_MODEL))),
    apiKey: parseSetting(keyName, readSecret(env, keyName), apiKey.optional()),
    // These are not trimmed, since most end in a space.
    queryPrefix: env.MNEMOSYNE_EMBEDDING_QUERY_PREFIX ?? '',
    documentPrefix: env.MNEMOSYNE_EMBEDDING_DOCUMENT_PREFIX ?? '',
    modelsDir: resolve(
      path(
        read('MODELS_DIR', z.string().default(join(envPaths('mnemosyne', { suffix: '' }).cache, 'models'))),
      ),
    ),
    // Other programs read this one too, so a bad value stops only a download.
    hubUrl: withoutSlash(env.HF_ENDPOINT?.trim() || 'https://huggingface.co'),
    threads: read('EMBEDDING_THREADS', wholeNumber(1, 256).default(halfTheCores)),
    cacheBytes: read('VECTOR_CACHE_MIB', wholeNumber(1, 1_000_000).default(256)) * MIB,
  };
}
