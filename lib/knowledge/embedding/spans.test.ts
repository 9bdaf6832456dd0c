import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cut, pack } from './spans';

const texts = fc
  .array(fc.constantFrom('a', 'word', ' ', '. ', '\n', '。', '梨', '🦩', 'x'.repeat(30)))
  .map((parts) => parts.join(''));

test('cutting keeps all the text, in whole characters, in pieces that fit', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const pieces = cut(text, (piece) => piece.length <= 12).map(({ start, end }) => text.slice(start, end));
      expect(pieces.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      expect(pieces.filter((piece) => piece.length > 12 || !piece.trim() || !piece.isWellFormed())).toEqual(
        [],
      );
    }),
  );
});

test('packing leaves no scrap at the end', () => {
  expect(pack([3, 3, 3, 1], (size) => size, 9)).toEqual([
    [3, 3],
    [3, 1],
  ]);
});
