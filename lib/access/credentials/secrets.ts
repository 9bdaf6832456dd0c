import { hash, randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** Token, session, OAuth access and refresh tokens, child token and the secret of an invitation or a reset link. */
export type SecretPrefix = 'mnt_' | 'mns_' | 'mno_' | 'mnr_' | 'mnc_' | 'mni_';

const RANDOM_BYTES = 24;
const CHECKSUM_CHARS = 8;

const checksum = (text: string): string => crc32(text).toString(16).padStart(CHECKSUM_CHARS, '0');

/** 192 random bits and a CRC-32, in hex. The checksum lets a typo, or a secret scanner's guess, fail without a query. */
export function generateSecret(prefix: SecretPrefix): string {
  const body = prefix + randomBytes(RANDOM_BYTES).toString('hex');
  return body + checksum(body);
}

export function hasSecretShape(text: string, prefix: SecretPrefix): boolean {
  return (
    text.startsWith(prefix) &&
    text.length === prefix.length + 2 * RANDOM_BYTES + CHECKSUM_CHARS &&
    text.endsWith(checksum(text.slice(0, -CHECKSUM_CHARS)))
  );
}

export function hashSecret(secret: string): string {
  return hash('sha256', secret);
}

export function maskToken(secretHash: string): string {
  return `tok_…${secretHash.slice(0, 8)}`;
}
