import { requireCredentialInPath, storedPrincipal } from '@/lib/access/credentials/stored-principal';
import type { Principal } from '@/lib/access/rights/principal';
import { updateConnection } from '@/lib/accounts/oauth/connections';
import { getTeam } from '@/lib/accounts/teams/list-teams';
import { setTeamWorkspaces } from '@/lib/accounts/teams/update-team';
import { updateToken } from '@/lib/accounts/tokens/update-token';
import { db } from '@/lib/platform/db/transaction';
import { findIdle } from './credential-use';

/** Takes away what a credential has not used, through the same operations as an edit by hand. */
export async function removeUnused(principal: Principal, kind: string, id: string): Promise<void> {
  const credential = await requireCredentialInPath(principal, kind, id);
  const { libraries, tools, usedTools } = await findIdle(credential, principal.requestId);
  const subject = await storedPrincipal(credential, principal.requestId);
  if (typeof subject === 'string' || libraries.length + tools.length === 0) return;

  if (credential.kind === 'team') {
    const team = await getTeam(principal, id);
    const idle = new Set(
      (await db().library.findMany({ where: { uid: { in: libraries } } })).map((row) => row.workspaceId),
    );
    await setTeamWorkspaces(
      principal,
      id,
      team.workspace_ids.filter((each) => !idle.has(each)),
      team.etag,
    );
    return;
  }
  const changes = {
    ...(libraries.length > 0 && {
      all_libraries: false,
      allowed_libraries: subject.libraries.filter((uid) => !libraries.includes(uid)),
    }),
    ...(tools.length > 0 && { allowed_tools: usedTools }),
  };
  await (credential.kind === 'token' ? updateToken : updateConnection)(principal, id, changes);
}
