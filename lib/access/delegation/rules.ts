import {
  hasScope,
  requireScope,
  requireSignedIn,
  toolBarrier,
  type CredentialKind,
  type Principal,
} from '@/lib/access/rights/principal';
import { effectiveScopes, type Scope } from '@/lib/access/rights/scopes';
import { TOOL_NAMES, type ToolName } from '@/lib/access/rights/tools';
import { LIMITS } from '@/lib/platform/config/limits';
import { areWithinNetworks } from '@/lib/platform/config/network';
import { invalidField, type Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { Giver } from './hand-out';

// Authority never exceeds or outlives its source. This file is the one place that says what a caller may hand out.

const DAY_MS = 86_400_000;
const DEFAULT_CHILD_SECONDS = 60 * 60;

function exceeds(field: string, message: string): Problem {
  return refuse('exceeds_authority', { detail: `${field}: ${message}`, errors: { [field]: [message] } });
}

function requireScopes(giver: Giver, scopes: readonly string[]): void {
  const lacking = scopes.find((scope) => !hasScope(giver, scope as Scope));
  if (!lacking) return;
  const message = `This needs a credential with the "${lacking}" scope, since none may hand out a scope that it lacks.`;
  throw refuse('missing_scope', { detail: message, errors: { scopes: [message] } });
}

/** Whoever holds a leaked secret must not be able to answer its rotation with a token of their own. */
function requireCurrentSecret({ bounds }: Giver): void {
  if (bounds.superseded) throw refuse('secret_superseded');
}

function requireNetworks({ bounds: { networks: held } }: Giver, networks: readonly string[]): string[] {
  if (areWithinNetworks(networks, held)) return [...new Set(networks)];
  throw exceeds(
    'allowed_networks',
    `This credential works only from ${held.join(', ')}, so what it makes, edits or rotates must be limited to those networks too.`,
  );
}

/** An expiry of null, which is never, counts as the latest of all. */
const endOf = (expiry: Date | null): number => expiry?.getTime() ?? Infinity;

function requireExpiry({ bounds: { expiresAt: own } }: Giver, field: string, end: number): void {
  if (end > endOf(own))
    throw exceeds(
      field,
      `This credential expires at ${own?.toISOString()}, so what it makes, edits or rotates must expire by then.`,
    );
}

/** The parts of a token that its giver limits. Its libraries and tools go by the user's own rights, since a giver has `manage`. */
export interface TokenTerms {
  scopes: string[];
  expiresAt: Date | null;
  allowedNetworks: string[];
}

export function requireFutureExpiry(expiresAt: Date, now: Date): void {
  if (expiresAt <= now) throw invalidField('expires_at', 'Use a time in the future.');
}

/** For a new token, or an edit of `present`. What is not asked for stays as it is, or is inherited from the giver. */
export function requireTokenTerms(
  giver: Giver,
  now: Date,
  asked: Partial<TokenTerms>,
  present?: TokenTerms,
): TokenTerms {
  requireCurrentSecret(giver);
  if (asked.expiresAt) requireFutureExpiry(asked.expiresAt, now);
  const scopes = asked.scopes ?? present?.scopes ?? [];
  requireScopes(giver, [...(present?.scopes ?? []), ...scopes]);
  const allowedNetworks = requireNetworks(
    giver,
    asked.allowedNetworks ?? present?.allowedNetworks ?? giver.bounds.networks,
  );

  const { maxTokenDays } = runtime().settings;
  // The server's cap is on life that is given now, so an edit never takes away what a token has.
  const cap = Math.max(
    now.getTime() + (maxTokenDays ?? Infinity) * DAY_MS,
    present ? endOf(present.expiresAt) : 0,
  );
  const end =
    asked.expiresAt === undefined
      ? Math.min(present ? endOf(present.expiresAt) : cap, endOf(giver.bounds.expiresAt))
      : endOf(asked.expiresAt);
  requireExpiry(giver, 'expires_at', end);
  if (end > cap)
    throw invalidField('expires_at', `On this server a token may last at most ${maxTokenDays} days.`);
  return { scopes, allowedNetworks, expiresAt: end === Infinity ? null : new Date(end) };
}

/** A rotation hands the giver the token's secret, and with it all that the token has. */
export function requireMayRotateToken(giver: Giver, token: TokenTerms): void {
  requireCurrentSecret(giver);
  requireScopes(giver, token.scopes);
  requireNetworks(giver, token.allowedNetworks);
  requireExpiry(giver, 'expires_at', endOf(token.expiresAt));
}

export interface TeamTerms {
  canWrite: boolean;
  allowedNetworks: string[];
}

/** For attaching workspaces, and for allowing writes. */
export function requireTeamScopes(giver: Giver, { canWrite }: Pick<TeamTerms, 'canWrite'>): void {
  requireScopes(giver, canWrite ? ['read', 'write'] : ['read']);
}

/** For a new team, which inherits the giver's networks unless it names some, and for a change of a team's list. */
export function requireTeamNetworks(giver: Giver, asked: readonly string[] | undefined): string[] {
  return requireNetworks(giver, asked ?? giver.bounds.networks);
}

/** Neither the giver's expiry nor a rotation of its secret binds here: a team must outlive the token that Daedalus manages it with. */
export function requireMayIssueJwt(giver: Giver, team: TeamTerms): void {
  requireTeamScopes(giver, team);
  requireNetworks(giver, team.allowedNetworks);
}

/** A connection has no expiry and no networks, so only a person may make one or widen it. */
export function requireMayWidenConnection(giver: Giver): void {
  requireSignedIn(giver);
}

/**
 * For what would let a token with `admin` act as someone else, change who is an admin, or open up what is another's.
 * `deed` starts a sentence.
 */
export function requireAdminInPerson(principal: Principal, deed: string): void {
  requireScope(principal, 'admin');
  if (principal.signedIn || principal.proof.kind === 'cli') return;
  throw refuse('needs_sign_in', {
    detail: `${deed} needs a signed-in admin or the server's command line. A token cannot do it.`,
  });
}

/** For a change after which a team's JWT reaches or does more. */
export function requireMayWidenTeam(giver: Giver, team: { ownerId: string }): void {
  if (team.ownerId !== giver.user.id) requireAdminInPerson(giver, "Widening someone else's team");
}

export interface ChildRequest {
  scopes?: readonly Scope[];
  libraries?: readonly string[];
  tools?: readonly ToolName[];
  lifeSeconds?: number;
}

export interface ChildTerms {
  scopes: Scope[];
  allowedLibraries: string[];
  allowedTools: ToolName[];
  expiresAt: Date;
}

const PARENT_KINDS: readonly CredentialKind[] = ['token', 'team', 'oauth', 'child'];

/** What is not asked for is what the parent has now. A child never gains what its parent is given later. */
export function requireChildTerms(parent: Giver, asked: ChildRequest, now: Date): ChildTerms {
  if (!PARENT_KINDS.includes(parent.credential.kind))
    throw exceeds(
      'parent',
      'A session cannot make a child token. Use a token, a team JWT or an OAuth token.',
    );
  if (parent.bounds.childPath.length >= LIMITS.childDepth)
    throw exceeds(
      'depth',
      `Child tokens go at most ${LIMITS.childDepth} levels deep, and this one is at the last.`,
    );
  requireCurrentSecret(parent);

  const scopes = effectiveScopes(asked.scopes ?? ['read'], 'admin');
  if (scopes.some((scope) => scope !== 'read' && scope !== 'write'))
    throw exceeds('scopes', 'A child token can have only "read" and "write".');
  requireScopes(parent, scopes);

  const reached = new Set(parent.libraries);
  const place = asked.libraries?.findIndex((uid) => !reached.has(uid)) ?? -1;
  if (place >= 0)
    throw exceeds('allowed_libraries', `Entry ${place + 1} is not a library that this credential reaches.`);

  const callable = TOOL_NAMES.filter((tool) => !toolBarrier(parent, tool));
  const lacking = asked.tools?.find((tool) => !callable.includes(tool));
  if (lacking) throw exceeds('allowed_tools', `This credential may not call "${lacking}".`);

  const wanted = now.getTime() + (asked.lifeSeconds ?? DEFAULT_CHILD_SECONDS) * 1000;
  const end = asked.lifeSeconds ? wanted : Math.min(wanted, endOf(parent.bounds.expiresAt));
  requireExpiry(parent, 'expires_in_seconds', end);
  return {
    scopes,
    allowedLibraries: [...new Set(asked.libraries ?? reached)],
    allowedTools: asked.tools?.length ? [...new Set(asked.tools)] : callable,
    expiresAt: new Date(end),
  };
}

/** Whoever opens the link chooses the account's password. Gives the time at which the link must end. */
export function requireLinkTerms(giver: Giver, role: 'user' | 'admin', wanted: Date): Date {
  requireScopes(giver, ['admin']);
  requireCurrentSecret(giver);
  if (role === 'admin') requireAdminInPerson(giver, 'Inviting an admin');
  return new Date(Math.min(wanted.getTime(), endOf(giver.bounds.expiresAt)));
}

/** The admin sees the secret, so the token may not manage or administer, and no token can make one. */
export function requireMayIssueForOther(giver: Giver, scopes: readonly Scope[]): void {
  requireScopes(giver, ['admin']);
  requireSignedIn(giver);
  if (scopes.includes('manage') || scopes.includes('admin'))
    throw exceeds('scopes', 'A token for someone else can have only "read", "write" and "ingest".');
}
