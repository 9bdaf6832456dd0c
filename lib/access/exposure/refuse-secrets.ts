import { hashSecret } from '@/lib/access/credentials/secrets';
import { LIMITS } from '@/lib/platform/config/limits';
import { db } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { secretsIn, type SentText } from './find-secrets';
import { liveOwnerOf, nameOfSecret, type SecretName, type SecretOwner } from './live-secrets';

/** What a notice of the kind `secret_exposed` holds. */
export interface Exposure {
  secret: SecretName;
  credential: Omit<SecretOwner, 'userId'>;
  sender: string;
  sentIn: 'memory' | 'document';
}

/** Gives whether the secret works. If it does, its owner is told. */
async function reportIfLive(text: string, sender: string, sentIn: Exposure['sentIn']): Promise<boolean> {
  const secret = await nameOfSecret(text);
  const owner = secret && (await liveOwnerOf(secret));
  if (!secret || !owner) return false;
  const { userId, ...credential } = owner;
  const details = { secret, credential, sender, sentIn } satisfies Exposure;
  await db().notice.createMany({
    data: [{ kind: 'secret_exposed', subject: hashSecret(text), userId, details }],
    skipDuplicates: true,
  });
  return true;
}

/** Refuses text that holds a secret which works on this server, since others would read it there, and tells the secret's owner. */
export async function requireNoLiveSecret(
  sender: { username: string },
  sentIn: Exposure['sentIn'],
  texts: Iterable<SentText> | AsyncIterable<SentText>,
): Promise<void> {
  const seen = new Set<string>();
  let live = 0;
  let firstPlace: string | undefined;
  for await (const { text, placeOf } of texts)
    for (const [secret, offset] of secretsIn(text)) {
      if (seen.has(secret)) continue;
      if (seen.add(secret).size > LIMITS.secretsInText)
        throw new Problem(
          'INVALID_REQUEST',
          `The ${sentIn} has more than ${LIMITS.secretsInText.toLocaleString('en')} things that look like this server's secrets, which are too many to check. Remove them.`,
        );
      if (!(await reportIfLive(secret, sender.username, sentIn))) continue;
      live++;
      // Finding a place reads all the text before it, so it is done once.
      firstPlace ??= placeOf(offset);
    }
  if (live === 0) return;
  const more = live > 1 ? `, and ${live - 1} more after it` : '';
  throw new Problem(
    'INVALID_REQUEST',
    `The ${sentIn} holds a secret that works on this server, ${firstPlace}${more}. It was not stored, and the secret's owner has been told. Remove it and send the rest again.`,
  );
}
