import { hasScope, requireScope, rightIn, type Principal } from './principal';
import { userRight, type Right, type Standing } from './resolve-libraries';
import { readStandings } from './standings';

/** Some libraries, and what a caller may do in each. */
export interface Rights {
  readonly libraries: readonly string[];
  rightIn(uid: string): Right | undefined;
}

export const resolvedRights = (principal: Principal): Rights => ({
  libraries: principal.libraries,
  rightIn: (uid) => rightIn(principal, uid),
});

/**
 * Where a caller may send, replace and delete documents, and follow their jobs. With `manage` that goes by the user's
 * own rights, and with `ingest` alone by the credential's resolved libraries. `among` saves reading all the user's standings.
 */
export async function requirePublishingRights(
  principal: Principal,
  among?: readonly Standing[],
): Promise<Rights> {
  requireScope(principal, 'ingest');
  const manages = hasScope(principal, 'manage');
  const found = manages
    ? (among ?? (await readStandings(principal.user.id))).map((standing) => ({
        uid: standing.uid,
        right: userRight(standing),
      }))
    : principal.verdicts;
  const resolved = manages && !principal.narrowed ? undefined : new Set(principal.libraries);
  const rights = new Map(
    found.flatMap(({ uid, right }) => (right && (resolved?.has(uid) ?? true) ? [[uid, right]] : [])),
  );
  return { libraries: [...rights.keys()], rightIn: (uid) => rights.get(uid) };
}
