import { z } from 'zod';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import {
  requireCredential,
  storedCredentialSchema,
  storedPrincipal,
  type StoredCredential,
} from '@/lib/access/credentials/stored-principal';
import {
  librariesMatching,
  requireSignedIn,
  toolBarrier,
  type Principal,
} from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { search } from './search';
import { searchHitSchema, searchInput, searchResultSchema, type SearchInput } from './search-schemas';

const BEST_MATCHES = 5;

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
  library_count: z.int().describe('How many libraries the searcher reaches.'),
  searched_count: z.int().describe('How many of those were left by `library_uid`.'),
  out_of_reach: z
    .array(z.object({ uid: z.string(), name: z.string(), matches: z.int(), best_rank: z.int() }))
    .describe(
      `Your own libraries that the credential does not reach, and that hold some of the ${BEST_MATCHES} best matches.`,
    ),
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

/** The libraries of the best matches, in order, among the person's own and the credential's. An admin's oversight does not make a library their own. */
async function librariesOfBest(
  principal: Principal,
  searcher: Principal,
  input: SearchInput,
): Promise<string[]> {
  const own = new Set(principal.verdicts.filter(({ reason }) => reason !== 'admin').map(({ uid }) => uid));
  const reached = new Set(searcher.libraries);
  const libraries = principal.libraries.filter((uid) => own.has(uid) || reached.has(uid));
  if (libraries.every((uid) => reached.has(uid))) return [];
  const { results } = await search({ ...principal, libraries }, {}, { ...input, limit: BEST_MATCHES });
  return results.map((hit) => hit.library_uid);
}

/** Shows a person what one of their credentials would find, with the matches marked. */
export async function searchAs(
  principal: Principal,
  call: CallNotes,
  { credential, ...input }: z.infer<typeof searchAsInput>,
): Promise<HighlightedResult> {
  const searcher = credential ? await requireBorrowed(principal, credential) : principal;
  const { results, ...about } = await search(searcher, call, input);
  const paused =
    credential?.kind === 'team' &&
    (await db().team.count({ where: { id: credential.id, paused: true } })) > 0;
  const best = credential && !paused ? await librariesOfBest(principal, searcher, input) : [];
  const libraries = await db().library.findMany({
    where: { uid: { in: [...results.map((hit) => hit.library_uid), ...best] } },
  });
  const nameOf = (uid: string): string => libraries.find((library) => library.uid === uid)?.name ?? '';
  return {
    ...about,
    ...(paused && { note: 'This team is paused, so it finds nothing until it is resumed.' }),
    results: results.map((hit) => ({ ...hit, library_name: nameOf(hit.library_uid) })),
    library_count: searcher.libraries.length,
    searched_count: librariesMatching(searcher, input.library_uid).length,
    out_of_reach: [...new Set(best)]
      .filter((uid) => !searcher.libraries.includes(uid))
      .map((uid) => ({
        uid,
        name: nameOf(uid),
        matches: best.filter((each) => each === uid).length,
        best_rank: best.indexOf(uid) + 1,
      })),
  };
}
