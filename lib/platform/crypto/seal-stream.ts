import { bech32 } from '@scure/base';

// Streams are sealed in the age format, which authenticates each 64 KiB and marks the last, so a cut is noticed.

/** The first bytes of every sealed stream. */
export const SEALED_START = 'age-encryption.org/v1\n';

type Bytes = AsyncIterable<Uint8Array>;

const identityOf = (key: Buffer): string => bech32.encodeFromBytes('AGE-SECRET-KEY-', key).toUpperCase();

/** `Readable.toWeb` would read far ahead of the consumer. This pulls one piece at a time. */
const toWeb = (bytes: Bytes): ReadableStream<Uint8Array> =>
  (ReadableStream as unknown as { from(bytes: Bytes): ReadableStream<Uint8Array> }).from(bytes);

export async function* sealStream(key: Buffer, plain: Bytes): Bytes {
  const { Encrypter, identityToRecipient } = await import('age-encryption');
  const encrypter = new Encrypter();
  encrypter.addRecipient(await identityToRecipient(identityOf(key)));
  yield* await encrypter.encrypt(toWeb(plain));
}

/** The stream was sealed under another key. */
export class WrongSeal extends Error {}

export async function* unsealStream(key: Buffer, sealed: Bytes): Bytes {
  const { Decrypter } = await import('age-encryption');
  const decrypter = new Decrypter();
  decrypter.addIdentity(identityOf(key));
  yield* await decrypter.decrypt(toWeb(sealed)).catch((error: Error) => {
    throw error.message.startsWith('no identity matched') ? new WrongSeal() : error;
  });
}
