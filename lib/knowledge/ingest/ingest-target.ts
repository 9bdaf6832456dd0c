import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { requirePublishingRights } from '@/lib/access/rights/publishing';
import type { Standing } from '@/lib/access/rights/resolve-libraries';
import { readStandings, readWorkspaceStanding } from '@/lib/access/rights/standings';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';

export interface TargetName {
  workspace_id?: string;
  library_uid?: string;
}

export function notRegistered({ workspace_id: id }: TargetName): Problem {
  return new Problem(
    'NOT_FOUND',
    `${id === undefined ? 'That library' : 'That workspace'} is not registered.`,
  );
}

async function findStanding(
  userId: string,
  { workspace_id: id, library_uid: uid = '' }: TargetName,
): Promise<Standing | undefined> {
  if (id) return readWorkspaceStanding(userId, id);
  return isUuid(uid) ? (await readStandings(userId, [uid]))[0] : undefined;
}

export async function requireIngestTarget(
  principal: Principal,
  name: TargetName,
): Promise<{ uid: string; mayReplaceAny: boolean }> {
  requireScope(principal, 'ingest');
  if (!name.workspace_id && !name.library_uid)
    throw invalidField('workspace_id', 'Send a workspace_id or a library_uid.');
  const standing = await findStanding(principal.user.id, name);
  const right = standing && (await requirePublishingRights(principal, [standing])).rightIn(standing.uid);
  if (!standing || !right) throw notRegistered(name);
  if (right === 'read')
    throw new Problem('NOT_FOUND', 'You can only read that library. Adding to it needs the manager role.');
  const { uid } = standing;
  if (name.library_uid && name.library_uid !== uid)
    throw invalidField('library_uid', "This is not that workspace's library. Send only one of the two.");
  return { uid, mayReplaceAny: right === 'change' };
}
