import { LRUCache } from 'lru-cache';
import type { Settings } from '@/lib/platform/config/settings';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';

/** About what V8 and the cache itself spend on an entry. */
const ENTRY_BYTES = 800;

interface Cache {
  get<Value extends object>(key: string): Value | undefined;
  keep<Value extends object>(key: string, value: Value, bytes: number): Value;
}

// Entries are kept under the ids of segments, and never change, but for blocks of signs, which have a stamp. A search takes
// ids and stamps from its own listing under row-level security, so it uses nothing stale, and nothing in here decides access.
function boundedCache(name: string, sizeIn: (settings: Settings) => number): Cache {
  const cache = processWide(
    name,
    () => new LRUCache<string, object>({ maxSize: sizeIn(runtime().settings) }),
  );
  return {
    get: <Value>(key: string) => cache().get(key) as Value | undefined,
    keep(key, value, bytes) {
      cache().set(key, value, { size: bytes + ENTRY_BYTES });
      return value;
    },
  };
}

export const indexCache = boundedCache('index-cache', (settings) => settings.indexCacheBytes);
/** Apart from the other, since a search reads all its signs and would push out every posting. */
export const vectorCache = boundedCache('vector-cache', (settings) => settings.embeddings.cacheBytes);
