import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { vectorsWithin } from './hamming';
import { signBytesOf } from './signs';

const ones = (byte) => byte.toString(2).replaceAll('0', '').length;

test.each([
  [384, 0],
  [384, 1],
  [384, 5000],
  [768, 33],
  [1024, 700],
  [8192, 3],
])('%i dimensions, %i vectors', (dimensions, count) => {
  const size = signBytesOf(dimensions);
  const [query, signs] = [randomBytes(size), randomBytes(size * count)];
  const expected = Array.from({ length: count }, (_, index) =>
    query.reduce((sum, byte, at) => sum + ones(byte ^ signs[index * size + at]), 0),
  );
  for (const most of [0, expected[0] ?? 0, 4 * size, 8 * size])
    expect([...vectorsWithin(most, query, signs)]).toEqual(
      expected.flatMap((distance, index) => (distance <= most ? [index, distance] : [])),
    );
});
