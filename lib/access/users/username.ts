import { z } from 'zod';

export function normaliseUsername(name: string): string {
  return name.trim().normalize('NFKC').toLowerCase();
}

export const username = z
  .string()
  .overwrite(normaliseUsername)
  .refine(
    (name) => /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._@+-]{0,63}$/u.test(name),
    'Use up to 64 letters, digits and . _ @ + -, starting with a letter or digit.',
  )
  .describe('Up to 64 letters, digits and . _ @ + -, starting with a letter or digit.');
