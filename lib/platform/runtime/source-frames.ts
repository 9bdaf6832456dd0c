import { findSourceMap, SourceMap, type SourceMapPayload } from 'node:module';
import { relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { LRUCache } from 'lru-cache';
import { packageRoot } from '@/lib/platform/config/package-root';
import { readIfPresent } from '@/lib/platform/config/read-if-present';

const PLACE = /(file:\/\/|(?<=[( ])(?:\/|[A-Z]:\\))([^()?]+\.js)(\?\S*?)?:(\d+):(\d+)(?=\)?$)/;

// Node's --enable-source-maps would hold every map from the start, and map the stack of every refusal too.
const maps = new LRUCache<string, { map?: SourceMap }>({
  max: 20,
  memoMethod(path) {
    const json = readIfPresent(`${path}.map`);
    return { map: json ? new SourceMap(JSON.parse(json) as SourceMapPayload) : undefined };
  },
});

/** Turns a line of a stack that points into a bundle into one that points to the source, such as lib/x.ts:12:3. */
export function sourceFrame(frame: string): string {
  return frame.replace(PLACE, (place, start: string, rest: string, query = '', line = '', column = '') => {
    const path = start === 'file://' ? fileURLToPath(start + rest) : start + rest;
    // Under `npm run dev`, a module that Next.js has reloaded has a query, and Node holds its map.
    const map = (query && findSourceMap(start + rest + query)) || maps.memo(path).map;
    const entry = map?.findEntry(Number(line) - 1, Number(column) - 1);
    if (!entry || !('originalSource' in entry) || !entry.originalSource) return place;
    const url = new URL(entry.originalSource, pathToFileURL(path));
    const source =
      url.protocol === 'file:' ? relative(packageRoot(), fileURLToPath(url)) : entry.originalSource;
    return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
  });
}
