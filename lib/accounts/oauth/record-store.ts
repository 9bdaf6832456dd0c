import type { Adapter, AdapterPayload, KoaContextWithOIDC } from 'oidc-provider';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { seal, unseal } from '@/lib/platform/crypto/seal';
import { lookupKey } from '@/lib/platform/db/sealed-content';
import { databaseTime, db, lockName, transact } from '@/lib/platform/db/transaction';
import { runtime } from '@/lib/platform/runtime/runtime';
import { revokeConnectionForClient } from './connections';
import { mcpResource, OAUTH_SCOPES } from './metadata';

const UNAPPROVED_CLIENT_SECONDS = 7 * 24 * 60 * 60;

const userCodeKey = (code: string): string => lookupKey('user-code', code);

/** Stores nothing. oidc-provider's own sessions are not used: every approval needs one of ours. */
export class NoRecords implements Adapter {
  async upsert(): Promise<void> {}
  async find(): Promise<undefined> {}
  async findByUid(): Promise<undefined> {}
  async findByUserCode(): Promise<undefined> {}
  async consume(): Promise<void> {}
  async destroy(): Promise<void> {}
  async revokeByGrantId(): Promise<void> {}
}

/** A grant is a connection, so revoking either ends both. */
export function grantRecords(currentRequest: () => KoaContextWithOIDC | undefined): Adapter {
  return Object.assign<Adapter, Partial<Adapter>>(new NoRecords(), {
    async find(id) {
      const row = await db().connection.findFirst({ where: { id, revokedAt: null, user: { active: true } } });
      return row
        ? {
            kind: 'Grant',
            jti: id,
            accountId: row.userId,
            clientId: row.clientId,
            resources: { [mcpResource()]: OAUTH_SCOPES.join(' ') },
          }
        : undefined;
    },
    destroy(id) {
      const context = currentRequest();
      return revokeConnectionForClient(
        id,
        String(context?.response.get('x-request-id')),
        context?.oidc.route === 'revocation' ? 'signed_out' : 'token_reused',
      );
    },
  });
}

/**
 * Gives whether the token may be used. A replay in the grace period gives a token a second successor, and nothing tells
 * which of the two the client kept. So the first to be used goes on, and the others count as used long ago, with no grace.
 */
function consumeRefreshToken(hash: string, graceSeconds: number): Promise<boolean> {
  return transact(async (tx) => {
    const where = { hash_model: { hash, model: 'RefreshToken' } };
    const connectionId = (await tx.oauthRecord.findUnique({ where }))?.connectionId;
    await lockName(tx, `refresh:${connectionId}`);
    const token = await tx.oauthRecord.findUnique({ where });
    const now = await databaseTime(tx);
    if (!token) return false;
    if (token.consumedAt) return now.getTime() < token.consumedAt.getTime() + graceSeconds * 1000;
    await tx.oauthRecord.updateMany({
      where: { connectionId, model: 'RefreshToken', consumedAt: null },
      data: { consumedAt: new Date(0) },
    });
    await tx.oauthRecord.update({ where, data: { consumedAt: now } });
    return true;
  });
}

/** The library reads, then consumes. This makes a code work once even when two instances read it together. */
async function consumeOnce(hash: string, model: string): Promise<boolean> {
  return (
    (await db()
      .$executeRaw`UPDATE oauth_record SET consumed_at = now() WHERE hash = ${hash} AND model = ${model} AND consumed_at IS NULL`) >
    0
  );
}

export function storedRecords(model: string, alreadyUsed: () => Error): Adapter {
  const { keys, settings } = runtime();
  // Two processes of one client may send the same refresh token, one after the other.
  const graceSeconds = model === 'RefreshToken' ? settings.refreshGraceSeconds : 0;

  async function findBy(
    column: 'hash' | 'user_code_key',
    value: string,
  ): Promise<AdapterPayload | undefined> {
    const [row] = await db().$queryRawUnsafe<
      { sealed_payload: string; consumed: boolean | null; seconds_left: number | null }[]
    >(
      `SELECT sealed_payload, $3 = 0 AND consumed_at IS NOT NULL OR consumed_at < now() - make_interval(secs => $3) AS consumed,
         extract(epoch FROM expires_at - now())::float8 AS seconds_left
       FROM oauth_record WHERE ${column} = $1 AND model = $2 ORDER BY expires_at DESC LIMIT 1`,
      value,
      model,
      graceSeconds,
    );

    if (!row) return undefined;
    const payload = JSON.parse(
      unseal(keys.data, Buffer.from(row.sealed_payload, 'base64'), model).toString(),
    ) as AdapterPayload;
    // The library compares `exp` with this instance's clock, so it is given the time that is left by the database's.
    if (payload.exp && row.seconds_left !== null)
      payload.exp = Math.floor(Date.now() / 1000 + row.seconds_left);
    return row.consumed ? { ...payload, consumed: true } : payload;
  }

  return Object.assign<Adapter, Partial<Adapter>>(new NoRecords(), {
    async upsert(id, payload, expiresIn) {
      // A code's or token's id is the secret, so it is left out. A device code is also found by its user code, and needs its id then.
      const kept = /Token$|^AuthorizationCode$/.test(model) ? { ...payload, jti: undefined } : payload;
      await db().$executeRawUnsafe(
        `INSERT INTO oauth_record (hash, model, sealed_payload, connection_id, user_code_key, expires_at)
         VALUES ($1, $2, $3, $4, $5, now() + make_interval(secs => $6))
         ON CONFLICT (hash, model) DO UPDATE SET sealed_payload = $3, connection_id = $4`,
        hashSecret(id),
        model,
        seal(keys.data, Buffer.from(JSON.stringify(kept)), model).toString('base64'),
        payload.grantId,
        payload.userCode && userCodeKey(payload.userCode),
        expiresIn ?? UNAPPROVED_CLIENT_SECONDS,
      );
    },
    async find(id) {
      const payload = await findBy('hash', hashSecret(id));
      return payload && (model === 'Client' ? payload : { ...payload, jti: id });
    },
    findByUserCode: (code) => findBy('user_code_key', userCodeKey(code)),
    async consume(id) {
      const hash = hashSecret(id);
      if (!(await (graceSeconds > 0 ? consumeRefreshToken(hash, graceSeconds) : consumeOnce(hash, model))))
        throw alreadyUsed();
    },
    async destroy(id) {
      await db().oauthRecord.deleteMany({ where: { hash: hashSecret(id), model } });
    },
  });
}

/** Expired records are kept for a day, so that a late caller is told "expired" and not "unknown". */
export async function pruneOauthRecords(): Promise<void> {
  await db().$executeRaw`DELETE FROM oauth_record WHERE expires_at < now() - interval '1 day'`;
}
