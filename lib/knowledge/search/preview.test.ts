import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '@/test/support/soak';
import { findMatches } from './preview';
import { indexedTerms, tokenize } from '@/lib/knowledge/indexing/tokenize';

const WORDS =
  'dying Skies hoping ability sensibility early us x The ﬁnal Café naïve in-\nternal soft\u00adware db.ERR-40 user_id it’s 東京都 (bees) 42'.split(
    ' ',
  );
const prose = fc
  .array(
    fc.tuple(
      fc.oneof(fc.constantFrom(...WORDS), fc.string({ unit: 'grapheme', maxLength: 4 })),
      fc.constantFrom(' ', ' ', '\n', '', '-'),
    ),
  )
  .map((parts) => parts.flat().join(''));

test('matches are those that tokenizing the whole text would give', () => {
  fc.assert(
    fc.property(prose, fc.array(fc.nat(), { maxLength: 3 }), (text, picks) => {
      const tokens = tokenize(text);
      const all = tokens.flatMap(indexedTerms);
      const terms = new Set(picks.map((pick) => all[pick % all.length] ?? 'absent'));
      expect(findMatches(text, terms).map(({ start }) => start)).toEqual(
        tokens
          .filter((token) => indexedTerms(token).some((term) => terms.has(term)))
          .map(({ start }) => start),
      );
    }),
    runs(2000, 100_000),
  );
});
