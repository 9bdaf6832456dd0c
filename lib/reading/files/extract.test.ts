import { expect, test } from 'vitest';
import { docx, pdf, pptx, xlsx } from '@/test/support/sample-files';
import { extract } from './extract';

const chunksOf = async (filename, content) =>
  (await extract({ filename, bytes: Buffer.from(content) })).chunks.map(({ text, location }) => ({
    text,
    ...location,
  }));

test.each([
  [
    'PDF',
    pdf(['First page', '', '名古屋の天気']),
    [
      { text: 'First page', page: 1 },
      { text: '名古屋の天気', page: 3 },
    ],
  ],
  [
    'DOCX',
    docx(),
    [
      { text: 'Orchard Ltd' },
      { text: 'Harvest\n\nPomegranates ripen.[1]\n\nFruit | Crates\nQuince | 12', heading: 'Harvest' },
      { text: 'Notes\n\n[1] Weather permitting.', heading: 'Notes' },
    ],
  ],
  [
    'XLSX',
    xlsx(),
    [
      { text: 'Walnut |  | 2024-02-01 | 25% | 00501 | 0.3', sheet: 'Stock' },
      { text: 'Hazel nut | 東京 | TRUE', sheet: 'R&D' },
    ],
  ],
  [
    'PPTX',
    pptx(),
    [
      { text: 'Voyage\n\nSails first', slide: 1, heading: 'Voyage' },
      { text: 'Port | Lisbon\n\nMention the anchor', slide: 2 },
    ],
  ],
  [
    'HTML',
    '<!DOCTYPE html><style>p{}</style><h1>Caf&eacute;</h1><p>Es<b>press</b>o<script>hidden()</script><p>Tea<br>pot<table><tr><td>A<td>B</table><h2>Hours</h2><img alt=Clock>',
    [
      { text: 'Café\n\nEspresso\n\nTea\npot\n\nA | B', heading: 'Café' },
      { text: 'Hours\n\nClock', heading: 'Café > Hours' },
    ],
  ],
  [
    'JSON',
    '[{"id": 12345678901234567890, "user": {"name": "Zo\\u00eb", "tags": ["a"]}}]',
    [{ text: 'id: 12345678901234567890\nuser.name: Zoë\nuser.tags: a' }],
  ],
])('%s is told from its content, whatever its name', async (_format, content, expected) => {
  for (const filename of ['', 'wrong.txt', 'wrong.pdf'])
    expect(await chunksOf(filename, content)).toEqual(expected);
});

test('a workbook that counts from 1904 gives the same dates', async () => {
  expect(await chunksOf('', xlsx({ date1904: true }))).toEqual(await chunksOf('', xlsx()));
});

test('Markdown headings count, but not inside code, and source code has none', async () => {
  const text = '# Top\n\n```sh\n# comment\n```\n\nSub\n---\nBody';
  expect((await chunksOf('a.md', text)).map(({ heading }) => heading)).toEqual(['Top', 'Top > Sub']);
  expect(await chunksOf('a.py', text)).toEqual([{ text }]);
});

test.each([
  ['commas', 'Name,Note\nAda,"one, two"\n'],
  ['semicolons', 'Name;Note\r\nAda;one, two\r\n;\r\n'],
  ['tabs', 'Name\tNote\rAda\tone, two'],
  ["Excel's hint", '\uFEFFsep=|\nName|Note\n\nAda|"one,\ntwo"'],
  ['quotes and spaces', '"Name", "Note"\n"Ada", "one, two"'],
])('a table saved with %s reads the same', async (_name, content) => {
  expect(await chunksOf('a.csv', content)).toEqual([{ text: 'Name | Note\nAda | one, two' }]);
});

test("a log's colour codes do not stick to its words", async () => {
  expect(await chunksOf('a.log', '\x1b[32mPassed\x1b[0m')).toEqual([{ text: 'Passed' }]);
});

test('a long table is cut between rows, and each chunk repeats its header', async () => {
  const rows = Array.from({ length: 500 }, (_, index) => `part${index} | ${index}`);
  const chunks = await chunksOf(
    'a.csv',
    `Stock list,\nPart,Count\n${rows.join('\n').replaceAll(' | ', ',')}`,
  );
  expect(chunks.length).toBeGreaterThan(2);
  expect(chunks.flatMap(({ text }) => text.split('Part | Count\n')[1].split('\n'))).toEqual(rows);
});

test.each(['Words go on. ', 'x', '😀', '日本語の文。'])(
  'a long run of "%s" is cut without losing or breaking a character',
  async (unit) => {
    const chunks = await chunksOf('a.txt', `a${unit.repeat(9000)}`);
    expect(chunks.every(({ text }) => text.length <= 2400 && text.isWellFormed())).toBe(true);
    expect(
      chunks
        .map(({ text }) => text)
        .join('')
        .replaceAll(' ', ''),
    ).toBe(`a${unit.repeat(9000)}`.replaceAll(' ', ''));
  },
);
