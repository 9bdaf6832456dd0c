import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '@/test/support/soak';
import { classify, classifySecret } from './classify';
import { generateSecret } from './secrets';

const COOKIE = 'mnemosyne.session';
const headerText = fc.string({ unit: 'binary' });
const secret = fc.constantFrom('mnt_', 'mns_', 'mno_').map(generateSecret);
const classified = (headers) => classify({ get: (name) => headers[name] ?? null }, COOKIE);

test('whatever the Authorization header holds, nothing after it is looked at', () => {
  const authorization = fc.oneof(
    headerText,
    headerText.map((text) => `Bearer ${text}`),
  );
  fc.assert(
    fc.property(authorization, secret, (text, good) => {
      expect(classified({ authorization: text, 'x-api-key': good, cookie: `${COOKIE}=${good}` })).toEqual(
        classified({ authorization: text }),
      );
      expect(classified({ 'x-api-key': text, cookie: `${COOKIE}=${good}` })).toEqual(
        classified({ 'x-api-key': text }),
      );
    }),
    runs(500, 50_000),
  );
});

test('a secret is recognised under any spelling of Bearer, and not once one character is changed', () => {
  fc.assert(
    fc.property(
      secret,
      fc.mixedCase(fc.constant('bearer')),
      fc.nat(59),
      fc.constantFrom(...'0123456789abcdefnost_'),
      (good, scheme, at, other) => {
        expect(classified({ authorization: `${scheme} ${good}` }).secret).toBe(good);
        fc.pre(good[at] !== other);
        expect(classifySecret(good.slice(0, at) + other + good.slice(at + 1))).toEqual({
          kind: 'refused',
          reason: 'malformed_credential',
        });
      },
    ),
    runs(500, 50_000),
  );
});

test('a cookie header of other cookies is no credential', () => {
  fc.assert(
    fc.property(
      headerText,
      (cookie) =>
        void expect(classified({ cookie })).toEqual({ kind: 'refused', reason: 'missing_credential' }),
    ),
    runs(500, 50_000),
  );
});
