import { Client } from 'undici';
import type { SearchHit } from '@/lib/knowledge/search/search-schemas';
import { httpRequest, toolCall } from './load';
import type { Corpus } from './scifact';

export type Searcher = (query: string) => Promise<SearchHit[]>;

/** The whole MCP request, with its check and its 20 previews. */
export function overMcp(url: string, secret = '', args: object = { mode: 'keyword' }): Searcher {
  const client = new Client(url);
  return async (query) => {
    const { body } = await client.request(
      httpRequest({ ...toolCall('search', { query, ...args }), secret, expected: '' }),
    );
    const { result } = (await body.json()) as { result: { structuredContent: { results: SearchHit[] } } };
    return result.structuredContent.results;
  };
}

/** Gives each query's milliseconds. */
export type Timer = (queries: Corpus['queries']) => Promise<number[]>;

/** It fails if the queries do not find anything. */
export function timerOf(searcher: (query: string) => Promise<unknown[]>): Timer {
  return async (queries) => {
    const times = [];
    let answered = 0;
    for (const { text } of queries) {
      const started = performance.now();
      if ((await searcher(text)).length > 0) answered++;
      times.push(performance.now() - started);
    }
    if (answered < 0.9 * queries.length) throw new Error(`Only ${answered} queries found anything.`);
    return times;
  };
}
