import type * as Undici from 'undici';

/** Loaded on first use, since it is large. It is CommonJS, so a bundle has its exports only under `default`. */
export async function loadUndici(): Promise<typeof Undici> {
  return (await import('undici')).default as unknown as typeof Undici;
}
