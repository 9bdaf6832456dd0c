import { UNBOUNDED, type Principal } from '@/lib/access/rights/principal';
import { personStandings } from '@/lib/access/rights/standings';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { isForwarded, isLoopbackHost } from '@/lib/platform/config/network';
import type { Settings } from '@/lib/platform/config/settings';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse } from '@/lib/platform/errors/refusal';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { runtime } from '@/lib/platform/runtime/runtime';
import { buildPrincipal, userColumns, type HolderRow } from './build-principal';
import type { HeaderReader } from './classify';

const findLocalUser = batchedLookup<HolderRow>(`
  SELECT k.n, ${userColumns('u')}, ${personStandings('u')} AS standings FROM unnest($1::uuid[]) WITH ORDINALITY k(id, n) JOIN app_user u ON u.id = k.id`);

export function checkOpenModeBind({ openMode, host, publicUrl }: Settings): void {
  if (!openMode || (isLoopbackHost(host) && isLoopbackHost(new URL(publicUrl).hostname))) return;
  throw new StartupError(
    `MNEMOSYNE_AUTH is off: refusing to bind ${host} for ${publicUrl}. Open mode is for loopback only.`,
    2,
  );
}

/** A proxy, a web page or a rebound DNS name would each lend the local user's rights to someone else. */
export function requireDirectRequest(headers: HeaderReader): void {
  const { ownOrigins } = runtime().settings;
  const origin = headers.get('origin');
  const ownHost = ownOrigins.some((own) => new URL(own).host === headers.get('host')?.toLowerCase());
  if (ownHost && (origin === null || ownOrigins.includes(origin)) && !isForwarded(headers)) return;
  throw refuse('foreign_origin', {
    detail:
      'Open mode answers only direct requests from this machine: no proxy, and no other Host or Origin.',
  });
}

export async function localPrincipal(requestId: string): Promise<Principal> {
  const row = await findLocalUser(LOCAL_USER_ID);
  if (!row) throw refuse('missing_credential');
  const credential = { kind: 'local', id: LOCAL_USER_ID, name: 'Open mode' } as const;
  return buildPrincipal(requestId, row, {
    credential,
    proof: { kind: 'local' },
    bounds: UNBOUNDED,
    allowedTools: 'any',
    scopes: ['write', 'manage'],
    policy: { kind: 'person', admin: false },
    signedIn: true,
  });
}
