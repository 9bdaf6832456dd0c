import type { z } from 'zod';
import type { FirstView } from '@/components/table/use-listing';
import type { Page } from '@/lib/platform/schemas/paging';

/** The page of a list that the URL asks for. If the URL makes no sense, the table loads what it can make of it itself. */
export async function firstView<Query, T>(
  asked: Record<string, string | undefined>,
  schema: z.ZodType<Query>,
  list: (query: Query) => Promise<Page<T>>,
): Promise<FirstView<T> | undefined> {
  const query = schema.safeParse({
    page: 1,
    ...asked,
    cursor: undefined,
    limit: undefined,
    all: undefined,
  }).data;
  return query && { ...(await list(query)), asked };
}
