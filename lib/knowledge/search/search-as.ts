import { z } from 'zod';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import {
  requireCredential,
  storedCredentialSchema,
  storedPrincipal,
  type StoredCredential,
} from '@/lib/access/credentials/stored-principal';
import { requireSignedIn, toolBarrier, type Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { search } from './search';
import { searchHitSchema, searchInput, searchResultSchema } from './search-schemas';

export const searchAsInput = searchInput.extend({
  credential: storedCredentialSchema
    .nullish()
    .describe('One of your own. Without it you search as yourself.'),
});

export const highlightedResultSchema = searchResultSchema.extend({
  results: z.array(
    searchHitSchema.extend({
      library_name: z.string(),
      highlights: z
        .array(z.object({ start: z.int(), end: z.int() }))
        .describe('In `text_preview`, in UTF-16 units.'),
    }),
  ),
  library_count: z.int(),
});
export type HighlightedResult = z.infer<typeof highlightedResultSchema>;

async function requireBorrowed(principal: Principal, credential: StoredCredential): Promise<Principal> {
  requireSignedIn(principal);
  await requireCredential(credential, { userId: principal.user.id });
  const other = await storedPrincipal(credential, principal.requestId);
  if (typeof other === 'string')
    throw new Problem('CONFLICT', `That credential does not work. ${REFUSALS[other].cause}`);
  if (toolBarrier(other, 'search'))
    throw new Problem(
      'CONFLICT',
      'That credential may not search: it lacks the read scope or the search tool.',
    );
  return { ...other, credential: principal.credential };
}

/** Shows a person what one of their credentials would find, with the matches marked. */
export async function searchAs(
  principal: Principal,
  call: CallNotes,
  { credential, ...input }: z.infer<typeof searchAsInput>,
): Promise<HighlightedResult> {
  const searcher = credential ? await requireBorrowed(principal, credential) : principal;
  const { results, ...about } = await search(searcher, call, input);
  const libraries = await db().library.findMany({
    where: { uid: { in: results.map((hit) => hit.library_uid) } },
  });
  return {
    ...about,
    results: results.map((hit) => ({
      ...hit,
      library_name: libraries.find(({ uid }) => uid === hit.library_uid)?.name ?? '',
    })),
    library_count: searcher.libraries.length,
  };
}
