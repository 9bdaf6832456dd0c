import { expect, test } from 'vitest';
import { findPhrase } from './phrases';

test('a phrase full of emphasis marks is found past a long run of them', () => {
  const phrase = `a ${'* '.repeat(20)}b`;
  const before = `a ${'*'.repeat(200)} c, `;
  expect(findPhrase(before + phrase, phrase)).toBe(before.length);
});
