import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '@/test/support/soak';
import { addressGroup, originOf, parseAddressRange } from './network';

const PROXIES = [parseAddressRange('10.0.0.0/8')];
const forged = fc
  .array(fc.oneof(fc.ipV4(), fc.ipV6(), fc.constant('10.0.0.7'), fc.string({ unit: 'binary' })))
  .map((hops) => hops.join(', '));

const addressOf = (peer, header, proxies) =>
  originOf(peer, { get: (name) => (name === 'x-forwarded-for' ? header : null) }, proxies).address;

test('nothing that a client writes in X-Forwarded-For changes its address', () => {
  fc.assert(
    fc.property(forged, (header) => {
      expect(addressOf('192.0.2.1', header, PROXIES)).toBe('192.0.2.1');
      expect(addressOf('10.0.0.1', header, [])).toBe('10.0.0.1');
      expect(addressOf('::ffff:10.0.0.1', `${header}, 192.0.2.1, 10.0.0.2`, PROXIES)).toBe('192.0.2.1');
    }),
    runs(500, 50_000),
  );
});

test('the addresses of one IPv6 subscriber count as one', () => {
  expect(addressGroup('2001:db8:1:2::1')).toBe(addressGroup('2001:DB8:1:2:ffff::9'));
  expect(addressGroup('2001:db8:1:2::1')).not.toBe(addressGroup('2001:db8:1:3::1'));
});
