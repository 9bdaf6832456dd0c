import { randomBytes } from 'node:crypto';
import { seal, unseal } from '@/lib/platform/crypto/seal';
import { runtime } from '@/lib/platform/runtime/runtime';

const PURPOSE = 'signing-key';

export function generateSealedKey(): string {
  return seal(runtime().keys.data, randomBytes(32), PURPOSE).toString('base64');
}

// Saves unsealing only. Whether a key exists and is unretired is read from the database on every request.
const opened = new Map<string, Buffer>();

export function openSigningKey(sealed: string): Buffer {
  let key = opened.get(sealed);
  if (!key) opened.set(sealed, (key = unseal(runtime().keys.data, Buffer.from(sealed, 'base64'), PURPOSE)));
  return key;
}
