import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexedTerms, tokenize, wordTerms } from '@/lib/index/entry/terms';
import { runs } from '@/test/support/soak';
import { findMatches } from './preview';

const WORDS =
  'dying Skies hoping ability sensibility early us x The ﬁnal Café naïve in-\nternal soft\u00adware db.ERR-40 user_id it’s 東京都 (bees) 42 IT C# v2.14.3 1,250 000 Wi Fi XJ e-mail getUserID'.split(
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
      const languages = ['default'];
      const tokens = tokenize(text).map((token) => ({
        start: token.start,
        own: indexedTerms(token, wordTerms(languages)),
      }));
      const all = tokens.flatMap(({ own }) => own);
      const terms = new Set(picks.map((pick) => all[pick % all.length] ?? 'absent'));
      expect(findMatches(text, { terms, languages }).map(({ start }) => start)).toEqual(
        tokens
          .filter(({ own }) => own.some((term) => terms.has(term)))
          .map(({ start }) => start)
          .sort((a, b) => a - b),
      );
    }),
    runs(2000, 100_000),
  );
});
