export const LIBRARY_ROLES = ['reader', 'manager', 'owner'] as const;
export type LibraryRole = (typeof LIBRARY_ROLES)[number];

/** `add` may write new items and change its own; `change` may change anyone's. */
export type Right = 'read' | 'add' | 'change';

/** The facts about one user and one library. */
export interface Standing {
  uid: string;
  role: LibraryRole | null;
  accepted: boolean;
  shared: boolean;
  readersMayConnect: boolean;
}

export type LibraryPolicy =
  | {
      kind: 'picked';
      uids: readonly string[];
      all: boolean;
      /** Listed libraries that the user lost and was granted again, which count only once accepted. */
      awaiting: readonly string[];
    }
  | { kind: 'team'; paused: boolean }
  | { kind: 'person'; admin: boolean };

export const VERDICT_REASONS = [
  'membership',
  'workspace',
  'shared',
  'admin',
  'no_access',
  'readers_may_not_connect',
  'not_accepted',
  'team_paused',
] as const;

export interface Verdict {
  uid: string;
  /** Absent when the library is out of reach. */
  right?: Right;
  reason: (typeof VERDICT_REASONS)[number];
  /** It is reached only through a grant that the user has not accepted. */
  unaccepted?: boolean;
  /** Every user can read it. */
  shared?: boolean;
  /** The user may read it, and their agents may not. */
  inPersonOnly?: boolean;
}

/** What the user may do in person. */
export function userRight({ role, shared }: Standing): Right | undefined {
  if (role === 'owner' || role === 'manager') return 'change';
  if (shared) return 'add';
  return role ? 'read' : undefined;
}

/** Whether the user may put the library in a token or a connection. */
export function mayConnect(standing: Standing): boolean {
  const right = userRight(standing);
  return right === 'read' ? standing.readersMayConnect : right !== undefined;
}

const byMembership = (standing: Standing): Verdict => ({
  uid: standing.uid,
  right: userRight(standing),
  reason: 'membership',
  unaccepted: !standing.accepted && !standing.shared,
  shared: standing.shared,
});

function judgePicked(standing: Standing, listed: boolean): Verdict {
  const { uid, role, shared, accepted } = standing;
  if (!mayConnect(standing)) return { uid, reason: role ? 'readers_may_not_connect' : 'no_access' };
  if (role && (listed || accepted)) return byMembership(standing);
  if (shared) return { uid, right: 'add', reason: 'shared', shared: true };
  // Otherwise anyone could put their own text before another user's agents, just by granting them a library.
  return { uid, reason: 'not_accepted' };
}

function judgePerson(standing: Standing, admin: boolean): Verdict {
  const { uid } = standing;
  if (standing.role) return { inPersonOnly: !admin && !mayConnect(standing), ...byMembership(standing) };
  if (standing.shared) return { uid, right: 'add', reason: 'shared', shared: true };
  return admin ? { uid, right: 'read', reason: 'admin' } : { uid, reason: 'no_access' };
}

/** The one place that decides which libraries a credential reaches. `standings` comes from `standings.ts`. */
export function resolveLibraries(policy: LibraryPolicy, standings: readonly Standing[]): Verdict[] {
  switch (policy.kind) {
    case 'person':
      return standings.map((standing) => judgePerson(standing, policy.admin));
    case 'team':
      return standings.map(({ uid }) =>
        policy.paused ? { uid, reason: 'team_paused' } : { uid, right: 'change', reason: 'workspace' },
      );
    case 'picked': {
      const listed = new Set(policy.uids);
      const found = new Set(standings.map(({ uid }) => uid));
      const verdicts = standings
        .filter(({ uid }) => policy.all || listed.has(uid))
        .map((standing) =>
          judgePicked(standing, listed.has(standing.uid) && !policy.awaiting.includes(standing.uid)),
        );
      // A deleted library reads as one that the user was removed from.
      const deleted = policy.uids
        .filter((uid) => !found.has(uid))
        .map((uid): Verdict => ({ uid, reason: 'no_access' }));
      return [...verdicts, ...deleted];
    }
  }
}

/** Whoever calls MCP is an agent, so a reader's session reaches there only what their tokens could. */
export function verdictsForAgents(verdicts: readonly Verdict[]): Verdict[] {
  return verdicts.map((verdict) =>
    verdict.inPersonOnly ? { uid: verdict.uid, reason: 'readers_may_not_connect' } : verdict,
  );
}

/** A child token reaches those of its own libraries that its root reaches now. */
export function cutDownVerdicts(rootVerdicts: readonly Verdict[], uids: readonly string[]): Verdict[] {
  const own = new Set(uids);
  return rootVerdicts.filter(({ uid }) => own.has(uid));
}
