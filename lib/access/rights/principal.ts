import type { RefusedCredential } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Right, Verdict } from './resolve-libraries';
import { includesScope, type Scope } from './scopes';
import { TOOL_SCOPES, type ToolName } from './tools';

export const CREDENTIAL_KINDS = ['token', 'team', 'session', 'oauth', 'child', 'local', 'cli'] as const;
export type CredentialKind = (typeof CREDENTIAL_KINDS)[number];

export interface ClientInfo {
  name: string;
  version: string | null;
}

export type CredentialName = Readonly<{ kind: CredentialKind; id: string; name: string }>;

/** Which secret was verified, so that it can be checked again. It is never the secret itself. */
export type Proof =
  | Readonly<{ kind: 'token' | 'session' | 'oauth' | 'child'; hash: string }>
  | Readonly<{ kind: 'team'; teamId: string; jti: string; kid: string }>
  | Readonly<{ kind: 'local' }>
  | Readonly<{ kind: 'cli' }>
  // The server was only asked what the credential would be given.
  | Readonly<{ kind: 'none' }>;

/** Besides its scopes, libraries and tools, what limits a credential and all that it hands out. */
export interface Bounds {
  /** Null for a credential that does not expire, and for a person, whose authority does not end with one session. */
  readonly expiresAt: Date | null;
  /** Empty means any. */
  readonly networks: readonly string[];
  /** A rotation has replaced the secret, which works only until the overlap ends. */
  readonly superseded: boolean;
  /** For a child token, the ids of the children above it and then its own. Otherwise it is empty. */
  readonly childPath: readonly string[];
}

export const UNBOUNDED: Bounds = { expiresAt: null, networks: [], superseded: false, childPath: [] };

/** Who is asking, and all that they may do. Code past authentication knows nothing else about the caller. */
export interface Principal {
  readonly requestId: string;
  readonly user: Readonly<{ id: string; username: string; role: 'user' | 'admin' }>;
  readonly credential: CredentialName;
  /** What its use counts under: a session's token, a child's root, or else the credential itself. */
  readonly root: CredentialName;
  readonly proof: Proof;
  readonly bounds: Bounds;
  readonly scopes: readonly Scope[];
  /** The resolved libraries. Empty means nothing. */
  readonly libraries: readonly string[];
  /** The request named some of them in X-Mnemosyne-Library, and is about no others. */
  readonly narrowed?: boolean;
  /** Why each library that the credential names or could reach is in `libraries`, or is not. */
  readonly verdicts: readonly Readonly<Verdict>[];
  readonly allowedTools: readonly string[] | 'any';
  /** A person signed in, by password, passkey or single sign-on. Never true of a token or of a session made from one. */
  readonly signedIn: boolean;
  /** A person who lacks the second factor that the server requires. They have no rights, and do not count as signed in. */
  readonly mustEnrol?: boolean;
  /** The client can send its user to approve a scope that it lacks, if it is told so over HTTP. */
  readonly canAskForScope?: boolean;
  /** On MCP, the name that was given in `initialize`, as long as every client of this credential gave the same one. */
  readonly rememberedClient: Readonly<ClientInfo> | null;
}

export function refusedCredential({ user, credential }: Principal): RefusedCredential {
  return { userId: user.id, ...credential };
}

export function hasScope(principal: Principal, scope: Scope): boolean {
  return includesScope(principal.scopes, scope);
}

/** Passes if the principal holds any one of the scopes. */
export function requireScope(principal: Principal, ...anyOf: [Scope, ...Scope[]]): void {
  if (anyOf.some((scope) => hasScope(principal, scope))) return;
  const named = anyOf[0] === 'ingest' ? '"ingest" or the "manage"' : `"${anyOf[0]}"`;
  throw refuse('missing_scope', { detail: `This needs a credential with the ${named} scope.` });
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
  if (principal.allowedTools !== 'any' && !principal.allowedTools.includes(tool)) return 'tool_not_allowed';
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

/** For REST work that no tool does, which a credential that is limited to some tools may therefore not do. */
export function requireUnlimitedTools(principal: Principal, work: string): void {
  if (principal.allowedTools === 'any') return;
  throw refuse('tool_not_allowed', {
    detail: `This credential is limited to some tools, and no tool can ${work}.`,
  });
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
  return {
    ...principal,
    narrowed: true,
    libraries: principal.libraries.filter((uid) => named.includes(uid)),
  };
}
