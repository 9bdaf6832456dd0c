import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { searchResultSchema } from '@/lib/knowledge/search/search-schemas';
import type { Caller } from '@/test/support/caller';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { judge, printTable } from './measure';
import { ingestCorpus, readCorpus, type Corpus } from './scifact';
import { withServer } from './with-server';

const DEPTH = 10;

/** The sets that are looked for beside the given one, with their targets. */
const SETS: Record<string, { keyword?: number; hybrid?: number }> = {
  scifact: { keyword: 0.69, hybrid: 0.725 },
  stackfaq: { hybrid: 0.69 },
  locomo: { hybrid: 0.5 },
  'xquad-de': { keyword: 0.935 },
  'xquad-ru': { keyword: 0.945 },
  'xquad-zh': { keyword: 0.96 },
};

const discountedGain = (grades: number[]): number =>
  grades.slice(0, DEPTH).reduce((sum, grade, rank) => sum + grade / Math.log2(rank + 2), 0);

async function meanNdcg(caller: Caller, corpus: Corpus, mode: string): Promise<number> {
  let total = 0;
  for (const { id, text } of corpus.queries) {
    // Over MCP, a hundred results would be cut to the size budget.
    const found = await caller.ok('POST', '/api/v1/search', { query: text, mode, limit: 100 });
    const ranked = [...new Set(searchResultSchema.parse(found).results.map((hit) => hit.source_ref))];
    const grades = corpus.grades.get(id);
    if (!grades) throw new Error(`Query ${id} has no judgements.`);
    total +=
      discountedGain(ranked.map((document) => grades.get(document) ?? 0)) /
      discountedGain([...grades.values()].sort((a, b) => b - a));
  }
  return total / corpus.queries.length;
}

export async function benchRelevance(folder = ''): Promise<void> {
  const beside = Object.keys(SETS).map((name) => join(dirname(resolve(folder)), name));
  const rows: Record<string, { queries: string; keyword: number; meaning: number; hybrid: number }> = {};
  const env = { ...WITH_MODEL, MNEMOSYNE_EMBEDDING_THREADS: String(availableParallelism()) };
  await withServer(async (admin) => {
    for (const path of new Set([resolve(folder), ...beside.filter((each) => existsSync(each))])) {
      const [name, corpus] = [basename(path), readCorpus(path)];
      await ingestCorpus(admin, name, corpus);
      await allEmbedded(admin, 3600);
      const team = await admin.team([name]);
      rows[name] = {
        queries: String(corpus.queries.length),
        keyword: await meanNdcg(team, corpus, 'keyword'),
        meaning: await meanNdcg(team, corpus, 'meaning'),
        hybrid: await meanNdcg(team, corpus, 'hybrid'),
      };
    }
  }, env);
  printTable('nDCG@10', rows);
  for (const [name, { keyword, hybrid }] of Object.entries(rows)) {
    const targets = SETS[name];
    if (targets?.keyword) judge(`${name}, keywords alone`, keyword, 'at least', targets.keyword);
    if (targets?.hybrid) judge(`${name}, hybrid`, hybrid, 'at least', targets.hybrid);
    judge(`${name}, hybrid less keywords alone`, hybrid - keyword, 'at least', -0.005);
  }
}
