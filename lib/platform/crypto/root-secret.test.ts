import { expect, test } from 'vitest';
import { seedOf } from './root-secret';

// The BIP-39 reference vectors, published by Trezor.
test.each([
  [
    `${'abandon '.repeat(11)}about`,
    'c55257c360c07c72029aebc1b53c05ed0362ada38ead3e3e9efa3708e53495531f09a6987599d18264c1e1c92f2cf141630c7a3c4ab7c81b2f001698e7463b04',
  ],
  [
    `${'abandon '.repeat(23)}art`,
    'bda85446c68413707090a52022edd26a1c9462295029f2e60cd7c4f2bbd3097170af7a4d73245cafa9c3cca8d561a7c3de6f5d4a10be8ed2a5e608d68f92fcc8',
  ],
])('the seed of "%s" matches the published vector, however it is spaced', (phrase, seed) => {
  for (const typed of [phrase, ` ${phrase.toUpperCase().replaceAll(' ', '\n')}\n`])
    expect(seedOf({ phrase: typed, passphrase: 'TREZOR' }).toString('hex')).toBe(seed);
});

test.each(['abandon '.repeat(12), `${'abandon '.repeat(17)}agent`, 'not a phrase'])(
  '"%s" is refused',
  (phrase) => {
    expect(() => seedOf({ phrase, passphrase: '' })).toThrow(/12 or 24 English words/);
  },
);
