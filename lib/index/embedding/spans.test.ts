import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cut, pack, topicsOf } from './spans';

const texts = fc
  .array(fc.constantFrom('a', 'word', ' ', '. ', '\n', '\n\n', '。', '梨', '🦩', 'x'.repeat(30)))
  .map((parts) => parts.join(''));

test('cutting keeps all the text, in whole characters, in pieces that fit', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const pieces = topicsOf(text)
        .flatMap((topic) => cut(text, topic, (piece) => piece.length <= 12))
        .map(({ start, end }) => text.slice(start, end));
      expect(pieces.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
      expect(pieces.filter((piece) => piece.length > 12 || !piece.trim() || !piece.isWellFormed())).toEqual(
        [],
      );
    }),
  );
});

test('a topic is a section or a paragraph, with what leads in to it, and short paragraphs stay together', () => {
  const [short, long] = [
    'This sentence is long enough to be a topic of its own, but only just.',
    'And so on. '.repeat(20).trim(),
  ];
  const topics = [
    `# Rules\n\n## One\n\n${short}`,
    `Two\n\n${short}\n\n${short}`,
    long,
    short,
    `${long}\n\nBye.`,
  ];
  const text = topics.join('\n\n');
  expect(topicsOf(text).map(({ start, end }) => text.slice(start, end).trim())).toEqual(topics);
});

test('packing leaves no scrap at the end', () => {
  expect(pack([3, 3, 3, 1], (size) => size, 9)).toEqual([
    [3, 3],
    [3, 1],
  ]);
});
