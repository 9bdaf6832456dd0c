import { expect, test } from 'vitest';
import { safeReturnPath } from './return-path';

test.each([
  'https://evil.example',
  '//evil.example',
  '/\\evil.example',
  '/\t/evil.example',
  '/.//evil.example',
  'javascript:alert(1)',
  '',
  undefined,
  ['/teams'],
])('the return address %j becomes the overview', (asked) => expect(safeReturnPath(asked)).toBe('/'));

test('a path of our own is kept, with its query', () => {
  expect(safeReturnPath('/audit?action=team_rotate&_rsc=x')).toBe('/audit?action=team_rotate');
});
