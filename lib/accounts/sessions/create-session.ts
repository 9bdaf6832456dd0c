import { z } from 'zod';
import { recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { requireNetwork } from '@/lib/access/credentials/authenticate';
import { classifySecret } from '@/lib/access/credentials/classify';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import { verifyToken } from '@/lib/access/credentials/verify-token';
import { checkPassword } from '@/lib/accounts/passwords/check-password';
import { throttled } from '@/lib/accounts/passwords/throttle';
import { databaseTime, transact, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, isProblem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { SignInMethod } from '@/lib/platform/generated/client';
import { label, text, timestamp } from '@/lib/platform/schemas/fields';

export const API_SESSION_SECONDS = 30 * 24 * 60 * 60;

export const signInInput = z.strictObject({
  username: text(200).nullish().describe('Send this and `password`, or else `key`.'),
  password: text(1024).nullish(),
  key: z.string().nullish().describe('A personal token, in place of a username and password.'),
  label: label(100).nullish(),
});

export const newSessionSchema = z.object({ id: z.string(), token: z.string(), expires_at: timestamp });
export type NewSession = z.infer<typeof newSessionSchema>;

export interface SignInContext {
  requestId: string;
  address: string;
  userAgent: string | null;
  ttlSeconds: number;
  label?: string | null;
}

interface Proof {
  user: Actor['user'];
  method: SignInMethod;
  token?: { id: string; hash: string };
}

export async function insertSession(
  tx: Transaction,
  { user, method, token }: Proof,
  context: SignInContext,
): Promise<NewSession> {
  const secret = generateSecret('mns_');
  const session = await tx.session.create({
    data: {
      userId: user.id,
      hash: hashSecret(secret),
      method,
      tokenHash: token?.hash,
      label: context.label,
      userAgent: context.userAgent?.slice(0, 300),
      address: context.address,
      expiresAt: await databaseTime(tx, context.ttlSeconds),
    },
  });
  const actor = { requestId: context.requestId, user, credential: { kind: method, id: token?.id ?? null } };
  await recordAudit(tx, actor, {
    action: 'session_create',
    outcome: 'created',
    targetId: session.id,
    ownerId: user.id,
    details: { name: context.label, address: context.address },
  });
  return { id: session.id, token: secret, expires_at: session.expiresAt.toISOString() };
}

async function signInWithPassword(
  username: string,
  password: string,
  context: SignInContext,
): Promise<NewSession> {
  const user = await checkPassword(username, password, context.address);
  if (!user) throw refuse('sign_in_failed');
  return transact(async (tx) => {
    // A password change that lands while the old password is being checked must not miss this session.
    const unchanged =
      await tx.$executeRaw`SELECT FROM app_user WHERE id = ${user.id}::uuid AND password_hash = ${user.passwordHash} FOR SHARE`;
    if (unchanged === 0) throw refuse('sign_in_failed');
    return insertSession(tx, { user, method: 'password' }, context);
  });
}

async function signInWithToken(key: string, context: SignInContext): Promise<NewSession> {
  const presented = classifySecret(key.trim());
  const hash = hashSecret(key.trim());
  let failure: unknown = refuse(presented.kind === 'refused' ? presented.reason : 'malformed_credential');
  const principal = await throttled(context.address, undefined, async () => {
    if (presented.kind !== 'token') return undefined;
    const verified = verifyToken(hash, context.requestId).then((found) => {
      requireNetwork(found, context.address);
      return found;
    });
    return verified.catch((error: unknown) => {
      if (!isProblem(error)) throw error;
      failure = error;
      return undefined;
    });
  });
  if (!principal) throw failure;
  return transact((tx) =>
    insertSession(
      tx,
      { user: principal.user, method: 'token', token: { id: principal.credential.id, hash } },
      context,
    ),
  );
}

/** Trades a password or a personal token for a session. */
export function createSession(
  { username, password, key, label }: z.infer<typeof signInInput>,
  context: SignInContext,
): Promise<NewSession> {
  if (key != null) {
    if (username != null || password != null)
      throw invalidField('key', 'Send either a key, or a username and password.');
    return signInWithToken(key, { ...context, label });
  }
  if (!username) throw invalidField('username', 'This is required.');
  if (!password) throw invalidField('password', 'This is required.');
  return signInWithPassword(username, password, { ...context, label });
}
