import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { Extractor } from '@/lib/knowledge/reader-process/extractor';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { fixture, FIXTURES } from '@/test/support/read-file';
import { pdf, zip } from '@/test/support/sample-files';
import { eml, msg } from '@/test/support/sample-mail';
import { picture } from '@/test/support/sample-scans';
import { amount, runs } from '@/test/support/soak';

const stored = (folder) =>
  readdirSync(join(FIXTURES, folder))
    .filter((name) => !/^(SOURCE|expected|search-)/.test(name))
    .map((name) => [name, fixture(`${folder}/${name}`)]);
const small = async () => (await picture('Quay')).resize(200);

const SAMPLES = [
  ...stored('hard-files'),
  ...stored('office'),
  ['a.msg', msg('Subject', 'Body', { 'a.pdf': pdf(['Enclosed']) })],
  ['a.eml', eml('Subject', '<p>Body</p>', { 'a.zip': zip({ 'a.txt': 'Enclosed' }) })],
  ['a.csv', Buffer.from('a,"b"\n1,2\n')],
  ['a.json', Buffer.from('{"a": [1, "b\\n"]}')],
  ...(await Promise.all(
    ['jpeg', 'webp', 'gif', 'tiff'].map(async (type) => [
      `a.${type}`,
      await (await small()).toFormat(type).toBuffer(),
    ]),
  )),
];
const NEEDS_OCR = /scan|picture\.png|\.(jpeg|webp|gif|tiff)$/;

// A parser that spins reaches this limit, and one that crashes or swells kills the process. Either fails the test.
const extractor = new Extractor(randomBytes(32), 60);
afterAll(() => extractor.stop());

const share = fc.nat(99_999).map((number) => number / 100_000);
const damage = fc.record({
  cut: fc.option(share, { freq: 2 }),
  changes: fc.array(fc.tuple(share, fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0xff, 0x39, 0x3c))), {
    maxLength: 20,
  }),
  // A ZIP's checksums would stop nearly all damage before it reached the parser, so a part is also damaged by itself.
  part: fc.option(share, { freq: 3 }),
});

function damaged(original, { cut, changes, part }) {
  if (part !== null && original.toString('latin1', 0, 2) === 'PK') {
    const parts = unzipSync(original);
    const names = Object.keys(parts).filter(
      (name) => !/theme|layout|master|props|settings|thumb|font/i.test(name),
    );
    const name = names[Math.floor(part * names.length)];
    return zip({ ...parts, [name]: damaged(Buffer.from(parts[name]), { cut, changes, part: null }) });
  }
  const bytes = Buffer.from(original);
  for (const [at, value] of changes) bytes[Math.floor(at * bytes.length)] = value;
  return cut === null ? bytes : bytes.subarray(0, Math.floor(cut * bytes.length));
}

test.each(SAMPLES)('%s, cut or altered, gives a result or a clear refusal', async (filename, original) => {
  const { numRuns, seed } = NEEDS_OCR.test(filename) ? runs(6, 60) : runs(30, 600);
  for (const [index, how] of fc
    .sample(damage, { numRuns, seed: seed + original.length, unbiased: true })
    .entries()) {
    const outcome = await extractor
      .extract([{ filename, title: '', parts: [damaged(original, how)] }])
      .catch((error) => error);
    const label = `seed ${seed}, case ${index} of ${amount('the quick', 'the long')} form`;
    if (Array.isArray(outcome)) {
      const texts = outcome[0].entries.flatMap(({ text, location }) => [
        text,
        ...Object.values(location).map(String),
      ]);
      expect(outcome[0].chunkCount, label).toBeGreaterThan(0);
      expect(
        [...texts, ...outcome[0].warnings].filter((text) => text.includes('\0') || !text.isWellFormed()),
        label,
      ).toEqual([]);
    } else {
      expect(outcome, `${label} ${JSON.stringify(outcome.report)}`).toBeInstanceOf(UnreadableFile);
      expect(outcome.message, label).toMatch(
        /damaged|cut short|no text|not supported|password|too old|over the limit|more than the limit/,
      );
    }
  }
});
