import type { Principal } from '@/lib/access/rights/principal';
import { cutDownVerdicts } from '@/lib/access/rights/resolve-libraries';
import { childRules, refusalBy } from '@/lib/access/state/rules';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse, type RefusalReason } from '@/lib/platform/errors/refusal';
import {
  buildPrincipal,
  clientColumns,
  reachedIn,
  rememberedClientIn,
  type HolderRow,
} from './build-principal';
import { connectionPrincipal, selectConnection, type FoundConnection } from './verify-oauth';
import { selectTeam, teamPrincipal, type FoundTeam } from './verify-team';
import { selectToken, tokenGrant, type FoundToken } from './verify-token';

type FoundRoot =
  | { root_kind: 'token'; root: FoundToken | null }
  | { root_kind: 'team'; root: FoundTeam | null }
  | { root_kind: 'oauth'; root: FoundConnection | null };

type FoundChild = FoundRoot &
  Pick<HolderRow, 'user_id' | 'client_name' | 'client_version'> & {
    id: string;
    name: string;
    refusal: RefusalReason | null;
    root_secret: string;
    path: string[];
    scopes: string[];
    allowed_libraries: string[];
    allowed_tools: string[];
    expires_ms: number;
  };

const asJson = (select: string): string => `(SELECT to_json(root) FROM (${select}) root)`;

// The children between this one and its root need not be read. Their limits were folded into its own when it was
// made, and revoking one of them marks all those below it.
const findChild = batchedLookup<FoundChild>(
  () => `
  SELECT k.n, child.id, child.user_id, child.name, child.root_kind, child.root_secret, child.path, child.scopes,
    child.allowed_libraries, child.allowed_tools, extract(epoch FROM child.expires_at) * 1000 AS expires_ms, ${clientColumns('child')},
    ${refusalBy(childRules('child'))} AS refusal,
    CASE child.root_kind
      WHEN 'token' THEN ${asJson(selectToken('child.root_secret'))}
      WHEN 'team' THEN ${asJson(selectTeam('child.root_id', 'child.root_kid', 'child.root_secret::uuid'))}
      WHEN 'oauth' THEN ${asJson(selectConnection('child.root_id'))} END AS root
  FROM unnest($1::text[]) WITH ORDINALITY k(hash, n) JOIN child_token child ON child.hash = k.hash`,
);

/** The root is judged by its own verifier, so whatever ends or narrows it does the same to its children. */
function rootPrincipal(row: FoundChild, requestId: string): Principal {
  if (!row.root) throw refuse('unknown_credential');
  switch (row.root_kind) {
    case 'token':
      return buildPrincipal(requestId, row.root, tokenGrant(row.root));
    case 'team':
      return teamPrincipal(row.root, row.root_secret, requestId);
    case 'oauth':
      return connectionPrincipal(row.root, { kind: 'none' }, requestId);
  }
}

export async function verifyChild(hash: string, requestId: string): Promise<Principal> {
  const row = await findChild(hash);
  if (!row) throw refuse('unknown_credential');
  const credential = { kind: 'child', id: row.id, name: row.name } as const;
  if (row.refusal) throw refuse(row.refusal, { credential: { userId: row.user_id, ...credential } });

  const root = rootPrincipal(row, requestId);
  const verdicts = cutDownVerdicts(root.verdicts, row.allowed_libraries);
  const expiresAt = new Date(Math.min(row.expires_ms, root.bounds.expiresAt?.getTime() ?? Infinity));
  return {
    ...root,
    credential,
    proof: { kind: 'child', hash },
    bounds: { ...root.bounds, expiresAt, childPath: row.path },
    scopes: root.scopes.filter((scope) => row.scopes.includes(scope)),
    libraries: reachedIn(verdicts),
    verdicts,
    allowedTools: row.allowed_tools.filter(
      (tool) => root.allowedTools === 'any' || root.allowedTools.includes(tool),
    ),
    rememberedClient: rememberedClientIn(row),
  };
}
