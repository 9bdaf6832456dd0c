import { expect, test } from 'vitest';
import { UnreadableFile } from '@/lib/reading/blocks/document';
import { sheetJs, topStreams } from '@/lib/reading/containers/sheet-js';
import { fixture, read, textOf } from '@/test/support/read-file';
import { msg } from '@/test/support/sample-mail';

const [LEFT, RIGHT, CHILD, START, SIZE] = [68, 72, 76, 116, 120];
const sectorAt = (bytes, pointer) => (bytes.readInt32LE(pointer) + 1) * 512;
const entryOf = (bytes, name) => bytes.indexOf(`${name}\0`, 0, 'utf16le');
const numberOf = (bytes, name) => (entryOf(bytes, name) - sectorAt(bytes, 48)) / 128;
const refusalOf = (bytes) =>
  textOf('', bytes).then(
    () => 'It was read.',
    (error) => (error instanceof UnreadableFile ? error.message : `A bug: ${error.name}`),
  );
const sheet = () => Buffer.from(fixture('office/prices.xls'));

/** Makes the first sector of a chain lead to itself, in the table whose first sector the header gives at `table`. */
function closeChain(bytes, table, pointer) {
  const first = bytes.readInt32LE(pointer);
  bytes.writeInt32LE(first, sectorAt(bytes, table) + 4 * first);
}

const BODY = '__substg1.0_1000001F';

test.each([
  ['a small stream is chained in a ring', (bytes) => closeChain(bytes, 60, entryOf(bytes, BODY) + START)],
  ['the mini stream is chained in a ring', (bytes) => closeChain(bytes, 76, sectorAt(bytes, 48) + START)],
  [
    'an entry is its own sibling',
    (bytes) => bytes.writeInt32LE(numberOf(bytes, BODY), entryOf(bytes, BODY) + LEFT),
  ],
  [
    'the body says that it is binary',
    (bytes) => bytes.write('__substg1.0_10000102', entryOf(bytes, BODY), 'utf16le'),
  ],
  ['an entry has the root as its sibling', (bytes) => bytes.writeInt32LE(0, entryOf(bytes, BODY) + LEFT)],
  [
    'a stream is longer than the file',
    (bytes) => bytes.writeInt32LE(2 ** 31 - 1, entryOf(bytes, BODY) + SIZE),
  ],
])('an MSG in which %s is refused as damaged', async (_, damage) => {
  const bytes = msg('Tides', 'High water is at noon.');
  expect(await textOf('', bytes)).toContain('High water');
  damage(bytes);
  expect(await refusalOf(bytes)).toMatch(/damaged/);
});

test('an XLS whose directory links in a ring is refused as damaged', async () => {
  const bytes = sheet();
  const directory = sectorAt(bytes, 48);
  bytes.writeInt32LE(1, directory + CHILD);
  bytes.writeInt32LE(2, directory + 128 + RIGHT);
  bytes.writeInt32LE(1, directory + 256 + RIGHT);
  expect(await refusalOf(bytes)).toMatch(/damaged/);
});

/** The sheet with one more record, all zeros, after its first. */
function sheetWith(kind, length) {
  const stream = topStreams(sheet()).get('workbook');
  const at = 4 + stream.readUInt16LE(2);
  const record = Buffer.concat([Buffer.of(kind, 0, length, 0), Buffer.alloc(length)]);
  const { CFB } = sheetJs;
  const file = CFB.utils.cfb_new();
  CFB.utils.cfb_add(file, '/Workbook', Buffer.concat([stream.subarray(0, at), record, stream.subarray(at)]));
  return Buffer.from(CFB.write(file, { type: 'buffer' }));
}

test('an XLS record that ends before the length of its text or formula is not read past its end', async () => {
  const [FORMULA, TEXT] = [6, 7];
  expect(await refusalOf(sheetWith(TEXT, 0))).toMatch(/damaged/);
  // The added record moves the sheets away from where the workbook says that they are.
  expect(await refusalOf(sheetWith(FORMULA, 20))).toMatch(/no text/);
  expect('read_shift' in Buffer.prototype).toBe(false);
});

test('an XLS is read whole although the count of its properties is damaged', async () => {
  const bytes = sheet();
  const summaryId = Buffer.from('e0859ff2f94f6810ab9108002b27b3d9', 'hex');
  expect(bytes.includes(summaryId)).toBe(true);
  // The id is followed by the set's offset and size, and then by the count.
  bytes.writeInt32LE(2 ** 31 - 1, bytes.indexOf(summaryId) + summaryId.length + 8);
  expect(await textOf('', bytes)).toBe(await textOf('', sheet()));
});

test('a DOC that claims more sectors than it has gives its body, and a warning about the rest', async () => {
  const bytes = Buffer.from(fixture('office/report.doc'));
  bytes.writeInt32LE(2 ** 24, 44);
  const { warnings, places } = await read('', bytes);
  expect(warnings).toEqual([expect.stringContaining('headers, text boxes and comments could not be read')]);
  expect(places.length).toBeGreaterThan(0);
});
