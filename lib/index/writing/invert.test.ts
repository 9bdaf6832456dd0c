import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  decodePostings,
  encodePostings,
  frequencyAt,
  MAX_SEGMENT_CHUNKS,
  posting,
  postingsIn,
  skipsOf,
} from '@/lib/index/segments/pages';
import { runs } from '@/test/support/soak';
import { invert } from './invert';

const terms = fc.oneof(
  fc.nat(20),
  fc.integer({ min: 0, max: 2 ** 48 - 1 }),
  fc.nat(9).map((n) => n * 2 ** 32),
);
const chunk = fc.uniqueArray(fc.tuple(terms, fc.integer({ min: 1, max: 32_767 })), {
  selector: ([term]) => term,
  maxLength: 300,
  size: 'max',
});
const placed = fc.uniqueArray(fc.tuple(fc.nat(MAX_SEGMENT_CHUNKS - 1), chunk), {
  selector: ([place]) => place,
});

test('any postings are read back from the page that their term leads to', () => {
  fc.assert(
    fc.property(placed, (entries) => {
      const chunks = Array(MAX_SEGMENT_CHUNKS).fill({ terms: [], frequencies: [], labels: [] });
      const expected = new Map();
      for (const [place, pairs] of entries.toSorted(([a], [b]) => a - b)) {
        chunks[place] = {
          terms: pairs.map(([term]) => term),
          frequencies: pairs.map(([, count]) => count),
          labels: [],
        };
        for (const [term, count] of pairs)
          expected.set(term, [...(expected.get(term) ?? []), [place, count]]);
      }
      const [pages, decoded] = [invert(chunks), new Int32Array(MAX_SEGMENT_CHUNKS)];
      const read = (term) => {
        const bytes = postingsIn(pages.find(({ lastTerm }) => lastTerm >= term).bytes, term);
        return Array.from(decoded.subarray(0, decodePostings(bytes, 0, bytes.length, decoded)), (each) => [
          each >>> 15,
          each & 0x7fff,
        ]);
      };
      expect([...expected.keys()].map(read)).toEqual([...expected.values()]);
    }),
    runs(50, 2000),
  );
});

test('skipping to a chunk gives its frequency, and 0 for any other', () => {
  const places = fc.oneof(fc.nat(300), fc.nat(MAX_SEGMENT_CHUNKS - 1));
  const frequencies = fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 32_767 }));
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.tuple(places, frequencies), {
        selector: ([place]) => place,
        maxLength: 200,
        size: 'max',
      }),
      (pairs) => {
        const postings = Int32Array.from(pairs, ([place, frequency]) => posting(place, frequency)).sort();
        const [bytes, skips] = [
          Uint8Array.of(9, ...encodePostings([...postings])),
          skipsOf(postings, postings.length, 1),
        ];
        const asked = [0, ...pairs.flatMap(([place]) => [place, place + 1])];
        const known = new Map(pairs);
        expect(asked.map((place) => frequencyAt(bytes, skips, place))).toEqual(
          asked.map((place) => known.get(place) ?? 0),
        );
      },
    ),
    runs(200, 20_000),
  );
});
