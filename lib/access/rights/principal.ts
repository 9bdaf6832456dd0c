import type { RefusedCredential } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Right, Verdict } from './resolve-libraries';
import type { Scope } from './scopes';
import { TOOL_SCOPES, type ToolName } from './tools';

export const CREDENTIAL_KINDS = ['token', 'team', 'session', 'oauth', 'local', 'cli'] as const;
export type CredentialKind = (typeof CREDENTIAL_KINDS)[number];

export interface ClientInfo {
  name: string;
  version: string | null;
}

/** Who is asking, and all that they may do. Code past authentication knows nothing else about the caller. */
export interface Principal {
  readonly requestId: string;
  readonly user: Readonly<{ id: string; username: string; role: 'user' | 'admin' }>;
  readonly credential: Readonly<{ kind: CredentialKind; id: string; name: string }>;
  readonly scopes: readonly Scope[];
  /** The resolved libraries. Empty means nothing. */
  readonly libraries: readonly string[];
  /** Why each library that the credential names or could reach is in `libraries`, or is not. */
  readonly verdicts: readonly Readonly<Verdict>[];
  /** Empty means any. */
  readonly allowedTools: readonly string[];
  /** A person signed in, by password or single sign-on. Never true of a token or of a session made from one. */
  readonly signedIn: boolean;
  /** The client can send its user to approve a scope that it lacks, if it is told so over HTTP. */
  readonly canAskForScope?: boolean;
  /** The name that a client last gave in `initialize`, with this credential. */
  readonly rememberedClient: Readonly<ClientInfo> | null;
}

export function refusedCredential({ user, credential }: Principal): RefusedCredential {
  return { userId: user.id, ...credential };
}

export function hasScope(principal: Principal, scope: Scope): boolean {
  return principal.scopes.includes(scope);
}

/** Passes if the principal holds any one of the scopes. */
export function requireScope(principal: Principal, ...anyOf: [Scope, ...Scope[]]): void {
  if (anyOf.some((scope) => hasScope(principal, scope))) return;
  throw refuse('missing_scope', { detail: `This needs a credential with the "${anyOf[0]}" scope.` });
}

export function requireSignedIn(principal: Principal): void {
  if (!principal.signedIn) throw refuse('needs_sign_in');
}

/** The one predicate behind `tools/list`, `tools/call` and the REST routes that do a tool's work. */
export function toolBarrier(
  principal: Principal,
  tool: ToolName,
): 'missing_scope' | 'tool_not_allowed' | undefined {
  const scope: Scope | null = TOOL_SCOPES[tool];
  if (scope && !hasScope(principal, scope)) return 'missing_scope';
  if (principal.allowedTools.length > 0 && !principal.allowedTools.includes(tool)) return 'tool_not_allowed';
  return undefined;
}

export function requireTool(principal: Principal, tool: ToolName): void {
  const barrier = toolBarrier(principal, tool);
  if (!barrier) return;
  const detail =
    barrier === 'missing_scope'
      ? `"${tool}" needs a credential with the "${TOOL_SCOPES[tool]}" scope.`
      : `"${tool}" is not among this credential's allowed tools.`;
  throw refuse(barrier, { detail });
}

/** What the principal may do in one of its resolved libraries; undefined for any other library. */
export function rightIn(principal: Principal, uid: string): Right | undefined {
  if (!principal.libraries.includes(uid)) return undefined;
  const right = principal.verdicts.find((verdict) => verdict.uid === uid)?.right;
  return right && !hasScope(principal, 'write') ? 'read' : right;
}

/** The resolved libraries, or just `uid` if it is given and is one of them. */
export function librariesMatching(principal: Principal, uid: string | null | undefined): readonly string[] {
  return uid ? principal.libraries.filter((each) => each === uid) : principal.libraries;
}

/** Applies X-Mnemosyne-Library, which can only take libraries away. */
export function narrowLibraries(principal: Principal, header: string): Principal {
  const named = header
    .split(',')
    .map((uid) => uid.trim().toLowerCase())
    .filter(Boolean);
  if (!named.every((uid) => principal.libraries.includes(uid))) throw refuse('library_not_resolved');
  return { ...principal, libraries: principal.libraries.filter((uid) => named.includes(uid)) };
}
