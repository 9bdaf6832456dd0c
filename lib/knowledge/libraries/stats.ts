import { z } from 'zod';
import { requireTool, type Principal } from '@/lib/access/rights/principal';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';

export const statsSchema = z.object({
  library_count: z.int(),
  item_count: z.int().describe('Documents and memories.'),
  memory_count: z.int(),
  chunk_count: z.int(),
});
type Stats = z.infer<typeof statsSchema>;

const COUNT = `
  SELECT count(*)::int AS library_count, coalesce(sum(item_count), 0)::int AS item_count, coalesce(sum(chunk_count), 0)::int AS chunk_count,
    (SELECT count(*)::int FROM item WHERE library_uid = ANY ($1) AND kind = 'memory') AS memory_count
  FROM library WHERE uid = ANY ($1)`;

export async function getStats(principal: Principal): Promise<Stats> {
  requireTool(principal, 'list_libraries');
  return onlyRow(
    await inLibraries(principal.libraries, (query) => query<Stats>(COUNT, [principal.libraries])),
  );
}
