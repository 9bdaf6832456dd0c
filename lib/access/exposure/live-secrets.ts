import { verifyProof } from '@/lib/access/credentials/authenticate';
import { classifySecret } from '@/lib/access/credentials/classify';
import { hashSecret, hasSecretShape } from '@/lib/access/credentials/secrets';
import { connectionPrincipalById } from '@/lib/access/credentials/verify-oauth';
import { verifyTeamJwt } from '@/lib/access/credentials/verify-team';
import type { Principal, Proof } from '@/lib/access/rights/principal';
import { readTeamJwt } from '@/lib/access/signing-keys/team-jwt';
import { openLinks } from '@/lib/access/state/links';
import { databaseTime, db } from '@/lib/platform/db/transaction';
import { isProblem } from '@/lib/platform/errors/problem';
import type { RefusalReason } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';

/** Names a secret without revealing it, so that it can be asked about later. */
export type SecretName =
  Exclude<Proof, { kind: 'local' | 'cli' | 'none' }> | { kind: 'refresh' | 'link' | 'setting'; hash: string };

export interface SecretOwner {
  /** Null if it is the server's own. */
  userId: string | null;
  /** A kind of credential, `link` or `setting`. */
  kind: string;
  id: string;
  name: string;
}

/** A secret that is refused for one of these works again when its user is back. */
const DORMANT: string[] = ['user_disabled', 'sign_in_overdue'] satisfies RefusalReason[];

function ownerIfDormant(error: unknown): SecretOwner | undefined {
  if (!isProblem(error) || !error.options.refusal) throw error;
  const { reason, credential } = error.options.refusal;
  if (!credential || credential.kind === 'session' || !DORMANT.includes(reason)) return undefined;
  return {
    userId: credential.userId ?? null,
    kind: credential.kind,
    id: credential.id,
    name: credential.name,
  };
}

async function ownerOf(verifying: Promise<Principal>): Promise<SecretOwner | undefined> {
  return verifying.then(({ user, credential }) => ({ userId: user.id, ...credential }), ownerIfDormant);
}

function settingWith(hash: string): SecretOwner | undefined {
  const { scimToken, metricsToken } = runtime().settings;
  const [name] =
    Object.entries({ MNEMOSYNE_SCIM_TOKEN: scimToken, MNEMOSYNE_METRICS_TOKEN: metricsToken }).find(
      ([, token]) => token && hashSecret(token) === hash,
    ) ?? [];
  return name ? { userId: null, kind: 'setting', id: name, name } : undefined;
}

/** Undefined if the secret has ended. It runs the real verifiers. */
export async function liveOwnerOf(secret: SecretName): Promise<SecretOwner | undefined> {
  switch (secret.kind) {
    case 'setting':
      return settingWith(secret.hash);
    case 'link': {
      const link = await db().invitation.findFirst({
        where: { ...(await openLinks(db())), hash: secret.hash },
      });
      return link
        ? { userId: link.userId ?? link.issuerUserId, kind: 'link', id: link.id, name: link.username }
        : undefined;
    }
    case 'refresh': {
      const where = { hash: secret.hash, consumedAt: null, expiresAt: { gt: await databaseTime(db()) } };
      const id = (await db().oauthRecord.findFirst({ where }))?.connectionId;
      return id ? ownerOf(connectionPrincipalById(id, '')) : undefined;
    }
    default:
      return ownerOf(verifyProof(secret, ''));
  }
}

/** Undefined for a JWT that this server did not sign. */
export async function nameOfSecret(secret: string): Promise<SecretName | undefined> {
  const hash = hashSecret(secret);
  if (settingWith(hash)) return { kind: 'setting', hash };
  if (hasSecretShape(secret, 'mni_')) return { kind: 'link', hash };
  if (hasSecretShape(secret, 'mnr_')) return { kind: 'refresh', hash };
  const { kind } = classifySecret(secret);
  if (kind === 'refused' || kind === 'cookie') return undefined;
  if (kind !== 'team') return { kind, hash };
  return (await ownerOf(verifyTeamJwt(secret, ''))) && { kind, ...readTeamJwt(secret) };
}
