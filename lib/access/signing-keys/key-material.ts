import { randomBytes } from 'node:crypto';
import { seal, unseal } from '@/lib/platform/crypto/seal';
import { runtime } from '@/lib/platform/runtime/runtime';

const PURPOSE = 'signing-key';

export function generateSealedKey(): string {
  return seal(runtime().keys.data, randomBytes(32), PURPOSE).toString('base64');
}

// Saves unsealing only. Whether a key exists and is unretired is read from the database on every request.
const opened = new Map<string, CryptoKey>();

export async function openSigningKey(sealed: string): Promise<CryptoKey> {
  const known = opened.get(sealed);
  if (known) return known;
  const bytes = new Uint8Array(unseal(runtime().keys.data, Buffer.from(sealed, 'base64'), PURPOSE));
  const key = await crypto.subtle.importKey('raw', bytes, { name: 'HMAC', hash: 'SHA-256' }, false, [
    'sign',
    'verify',
  ]);
  opened.set(sealed, key);
  return key;
}
