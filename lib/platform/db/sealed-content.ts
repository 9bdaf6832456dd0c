import { createHmac } from 'node:crypto';
import { runtime } from '@/lib/platform/runtime/runtime';
import { seal, unseal } from '@/lib/platform/crypto/seal';

// Every stored piece of content starts with a letter that says how it is stored, so a database that is half converted still reads.
export const PLAIN = 'p';
const ENCRYPTED = 'e';
const PURPOSE = 'content';

export function sealText(text: string): string {
  const { encrypts, keys } = runtime();
  return encrypts ? ENCRYPTED + seal(keys.data, Buffer.from(text), PURPOSE).toString('base64') : PLAIN + text;
}

export function openText(stored: string): string {
  return stored.startsWith(PLAIN)
    ? stored.slice(1)
    : unseal(runtime().keys.data, Buffer.from(stored.slice(1), 'base64'), PURPOSE).toString();
}

export function sealBytes(bytes: Uint8Array): Buffer {
  const { encrypts, keys } = runtime();
  return Buffer.concat(
    encrypts ? [Buffer.from(ENCRYPTED), seal(keys.data, bytes, PURPOSE)] : [Buffer.from(PLAIN), bytes],
  );
}

export function openBytes(stored: Buffer): Buffer {
  return stored.toString('latin1', 0, 1) === PLAIN
    ? stored.subarray(1)
    : unseal(runtime().keys.data, stored.subarray(1), PURPOSE);
}

export function sealJson(value: unknown): string {
  return sealText(JSON.stringify(value));
}

export function openJson<T>(stored: string): T {
  return JSON.parse(openText(stored)) as T;
}

/** Lets the database compare values that it cannot read. */
export function lookupKey(purpose: string, value: string): string {
  return createHmac('sha256', runtime().keys.index).update(`${purpose}\0${value}`).digest('hex').slice(0, 32);
}
