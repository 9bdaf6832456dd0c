import { LRUCache } from 'lru-cache';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';

/** About what V8 and the cache itself spend on an entry. */
const ENTRY_BYTES = 800;

// It holds only what never changes, under the ids of segments. A search takes those ids from its own listing under
// row-level security, so nothing in here can be stale, and nothing in here decides access.
const cache = processWide(
  'index-cache',
  () => new LRUCache<string, object>({ maxSize: runtime().settings.indexCacheBytes }),
);

export function cached<Value extends object>(key: string): Value | undefined {
  return cache().get(key) as Value | undefined;
}

export function keep<Value extends object>(key: string, value: Value, bytes: number): Value {
  cache().set(key, value, { size: bytes + ENTRY_BYTES });
  return value;
}
