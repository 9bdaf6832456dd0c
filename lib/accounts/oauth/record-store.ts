import type { Adapter, AdapterPayload, KoaContextWithOIDC } from 'oidc-provider';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { seal, unseal } from '@/lib/platform/crypto/seal';
import { lookupKey } from '@/lib/platform/db/sealed-content';
import { db } from '@/lib/platform/db/transaction';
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

export function storedRecords(model: string, alreadyUsed: () => Error): Adapter {
  const { keys, settings } = runtime();
  // Two processes of one client may send the same refresh token, one after the other.
  const graceSeconds = model === 'RefreshToken' ? settings.refreshGraceSeconds : 0;

  async function findBy(
    column: 'hash' | 'user_code_key',
    value: string,
  ): Promise<AdapterPayload | undefined> {
    const [row] = await db().$queryRawUnsafe<{ sealed_payload: string; consumed: boolean | null }[]>(
      `SELECT sealed_payload, $3 = 0 AND consumed_at IS NOT NULL OR consumed_at < now() - make_interval(secs => $3) AS consumed
       FROM oauth_record WHERE ${column} = $1 AND model = $2 ORDER BY expires_at DESC LIMIT 1`,
      value,
      model,
      graceSeconds,
    );

    return (
      row && {
        ...JSON.parse(unseal(keys.data, Buffer.from(row.sealed_payload, 'base64'), model).toString()),
        ...(row.consumed && { consumed: true }),
      }
    );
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
      // The library reads, then consumes. This makes a code work once even when two instances read it together.
      const rowCount = await db().$executeRaw`UPDATE oauth_record SET consumed_at = now()
        WHERE hash = ${hashSecret(id)} AND model = ${model} AND consumed_at IS NULL`;
      if (rowCount === 0 && graceSeconds === 0) throw alreadyUsed();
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
