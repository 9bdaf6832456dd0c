import type { Principal } from '@/lib/access/rights/principal';
import { PERSON_STANDINGS } from '@/lib/access/rights/standings';
import { isLoopbackHost } from '@/lib/platform/config/network';
import type { Settings } from '@/lib/platform/config/settings';
import { batchedLookup } from '@/lib/platform/db/batched-lookup';
import { transact } from '@/lib/platform/db/transaction';
import { refuse } from '@/lib/platform/errors/refusal';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { runtime } from '@/lib/platform/runtime/runtime';
import { insertUser, lockUsers } from '@/lib/accounts/users/create-user';
import { findUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { buildPrincipal, USER_COLUMNS, type HolderRow } from './build-principal';
import type { HeaderReader } from './classify';
import { operatorPrincipal } from '@/lib/access/rights/operator';

const FORWARDING_HEADERS = [
  'forwarded',
  'via',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
];

const findLocalUser = batchedLookup<HolderRow>(`
  SELECT k.n, ${USER_COLUMNS}, ${PERSON_STANDINGS} AS standings FROM unnest($1::uuid[]) WITH ORDINALITY k(id, n) JOIN app_user u ON u.id = k.id`);

export function checkOpenModeBind({ openMode, host, publicUrl }: Settings): void {
  if (!openMode || (isLoopbackHost(host) && isLoopbackHost(new URL(publicUrl).hostname))) return;
  throw new StartupError(
    `MNEMOSYNE_AUTH is off: refusing to bind ${host} for ${publicUrl}. Open mode is for loopback only.`,
    2,
  );
}

/** A proxy, a web page or a rebound DNS name would each lend the local user's rights to someone else. */
export function checkOpenModeRequest(headers: HeaderReader): void {
  const { ownOrigins } = runtime().settings;
  const origin = headers.get('origin');
  const ownHost = ownOrigins.some((own) => new URL(own).host === headers.get('host')?.toLowerCase());
  if (
    ownHost &&
    (origin === null || ownOrigins.includes(origin)) &&
    FORWARDING_HEADERS.every((name) => headers.get(name) === null)
  )
    return;
  throw refuse('foreign_origin', {
    detail:
      'Open mode answers only direct requests from this machine: no proxy, and no other Host or Origin.',
  });
}

export async function ensureLocalUser(): Promise<void> {
  await transact(async (tx) => {
    await lockUsers(tx);
    if (await tx.user.findUnique({ where: { id: LOCAL_USER_ID } })) return;
    await insertUser(tx, () => operatorPrincipal(), {
      id: LOCAL_USER_ID,
      username: (await findUser(tx, 'local')) ? '(local)' : 'local',
    });
  });
}

export async function localPrincipal(requestId: string): Promise<Principal> {
  const row = await findLocalUser(LOCAL_USER_ID);
  if (!row) throw refuse('missing_credential');
  const credential = { kind: 'local', id: LOCAL_USER_ID, name: 'Open mode' } as const;
  return buildPrincipal(requestId, row, {
    credential,
    scopes: ['write', 'manage'],
    policy: { kind: 'person', admin: false },
    signedIn: true,
  });
}
