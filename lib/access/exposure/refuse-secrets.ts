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

/** Refuses text that holds a secret which works on this server, since others would read it there, and tells the secret's owner. */
export async function requireNoLiveSecret(
  sender: { username: string },
  sentIn: Exposure['sentIn'],
  texts: Iterable<SentText> | AsyncIterable<SentText>,
): Promise<void> {
  const places = new Map<string, string>();
  for await (const { text, placeOf } of texts)
    for (const [secret, offset] of secretsIn(text)) {
      if (!places.has(secret)) places.set(secret, placeOf(offset));
      if (places.size > LIMITS.secretsInText)
        throw new Problem(
          'INVALID_REQUEST',
          `The ${sentIn} has more than ${LIMITS.secretsInText.toLocaleString('en')} things that look like this server's secrets, which are too many to check. Remove them.`,
        );
    }
  const live: string[] = [];
  for (const [text, place] of places) {
    const secret = await nameOfSecret(text);
    const owner = secret && (await liveOwnerOf(secret));
    if (!secret || !owner) continue;
    live.push(place);
    const { userId, ...credential } = owner;
    const details = { secret, credential, sender: sender.username, sentIn } satisfies Exposure;
    await db().notice.createMany({
      data: [{ kind: 'secret_exposed', subject: hashSecret(text), userId, details }],
      skipDuplicates: true,
    });
  }
  if (live.length === 0) return;
  const more = live.length > 1 ? `, and ${live.length - 1} more after it` : '';
  throw new Problem(
    'INVALID_REQUEST',
    `The ${sentIn} holds a secret that works on this server, ${live[0]}${more}. It was not stored, and the secret's owner has been told. Remove it and send the rest again.`,
  );
}
