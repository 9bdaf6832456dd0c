import { searchResultSchema } from '@/lib/knowledge/search/search-schemas';
import { connectMcp } from '@/test/support/mcp-client';
import { judge } from './measure';
import { ingestCorpus, readCorpus } from './scifact';
import { withServer } from './with-server';

const DEPTH = 10;

const discountedGain = (grades: number[]): number =>
  grades.slice(0, DEPTH).reduce((sum, grade, rank) => sum + grade / Math.log2(rank + 2), 0);

export async function benchRelevance(folder: string | undefined): Promise<void> {
  const corpus = readCorpus(folder);
  await withServer(async (admin) => {
    const seconds = await ingestCorpus(admin, 'corpus', corpus);
    console.log(`Ingested ${corpus.documents.length} documents over REST in ${seconds.toFixed(1)} s.`);
    const client = await connectMcp(await admin.team(['corpus']));
    let total = 0;
    for (const { id, text } of corpus.queries) {
      const { structuredContent } = await client.callTool({
        name: 'search',
        arguments: { query: text, limit: 100 },
      });
      const ranked = [
        ...new Set(searchResultSchema.parse(structuredContent).results.map((hit) => hit.source_ref)),
      ];
      const grades = corpus.grades.get(id);
      if (!grades) throw new Error(`Query ${id} has no judgements.`);
      total +=
        discountedGain(ranked.map((document) => grades.get(document) ?? 0)) /
        discountedGain([...grades.values()].sort((a, b) => b - a));
    }
    await client.close();
    judge(`nDCG@10 over ${corpus.queries.length} queries`, total / corpus.queries.length, 'at least', 0.67);
  });
}
