import { z } from 'zod';
import { requireNetwork } from '@/lib/access/credentials/authenticate';
import { classifySecret } from '@/lib/access/credentials/classify';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { verifyToken } from '@/lib/access/credentials/verify-token';
import { assertionInput, type Assertion } from '@/lib/accounts/factors/factor-schemas';
import { spendAssertion } from '@/lib/accounts/factors/verify-passkey';
import { throttled } from '@/lib/accounts/passwords/throttle';
import { transact } from '@/lib/platform/db/transaction';
import { invalidField, isProblem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { label, text } from '@/lib/platform/schemas/fields';
import { insertSession, type NewSession, type SignInContext } from './insert-session';
import { signInWithPassword } from './password-sign-in';

export const API_SESSION_SECONDS = 30 * 24 * 60 * 60;

export const signInInput = z.strictObject({
  username: text(200).nullish().describe('Send this and `password`, or else `key` or `passkey`.'),
  password: text(1024).nullish(),
  code: text(100)
    .nullish()
    .describe("For a user with a second factor: their app's code, or a recovery code."),
  key: z.string().nullish().describe('A personal token, in place of a username and password.'),
  passkey: assertionInput.nullish(),
  label: label(100).nullish(),
});

async function signInWithPasskey(assertion: Assertion, context: SignInContext): Promise<NewSession> {
  const session = await throttled(context.address, undefined, () =>
    transact(async (tx) => {
      const passkey = await spendAssertion(tx, assertion);
      if (!passkey) return undefined;
      return insertSession(
        tx,
        { user: passkey.user, method: 'passkey', details: { passkey: passkey.name } },
        context,
      );
    }),
  );
  if (!session) throw refuse('passkey_refused');
  return session;
}

async function signInWithToken(key: string, context: SignInContext): Promise<NewSession> {
  const presented = classifySecret(key.trim());
  const hash = hashSecret(key.trim());
  let failure: unknown = refuse(presented.kind === 'refused' ? presented.reason : 'malformed_credential');
  const principal = await throttled(context.address, undefined, async () => {
    if (presented.kind !== 'token') return undefined;
    const verified = verifyToken(hash, context.requestId).then((found) => {
      requireNetwork(found, context);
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

/** Trades a password, a passkey's answer or a personal token for a session. */
export function createSession(
  { username, password, code, key, passkey, label }: z.infer<typeof signInInput>,
  context: SignInContext,
): Promise<NewSession> {
  if (passkey != null) {
    if (username != null || password != null || key != null)
      throw invalidField(
        'passkey',
        'A passkey signs in by itself. Send no username, password or key with it.',
      );
    return signInWithPasskey(passkey, { ...context, label });
  }
  if (key != null) {
    if (username != null || password != null)
      throw invalidField('key', 'Send either a key, or a username and password.');
    return signInWithToken(key, { ...context, label });
  }
  if (!username) throw invalidField('username', 'This is required.');
  if (!password) throw invalidField('password', 'This is required.');
  return signInWithPassword({ username, password, code: code?.trim() ?? '' }, { ...context, label });
}
