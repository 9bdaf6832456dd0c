import { expect, test } from 'vitest';
import { read, textOf } from '@/test/support/read-file';

const FURNITURE = '<header>Acme</header><nav><a>Home</a><a>Pricing</a></nav>';

test.each([
  [
    `<title>Leave</title>${FURNITURE}<main><nav>Contents</nav><header>Twenty</header><p>days</p></main><div>Cookies</div>`,
    'Leave\n\nTwenty\n\ndays',
  ],
  [
    `${FURNITURE}<h1>Leave</h1><div role="main">Twenty days</div><footer>Legal</footer>`,
    'Leave\n\nTwenty days',
  ],
  [
    `${FURNITURE}<article><header>Leave</header>Twenty days</article><p>A reply</p><aside>Ads</aside>`,
    'Leave\n\nTwenty days\n\nA reply',
  ],
  [`${FURNITURE}<main></main><p>Twenty days</p>`, 'Acme\n\nHome Pricing\n\nTwenty days'],
  ['<p><a><b>One</b></a><a><i>Two</i></a> un<a>break</a>able', 'One Two unbreakable'],
  [
    '<table><tr><td colspan=2 rowspan=2>A<td><p>B<tr><td>C<tr><th>D<td>E<th>F</table>',
    'A |  | B\nA |  | C\nD | E | F',
  ],
  [
    '<ol start=3 type=a><li><p>Third<li value=7>Seventh<ol><li>Inner</ol></ol>',
    'c. Third\n\ng. Seventh\n\n1. Inner',
  ],
  [
    '<p><input type=checkbox checked>Brakes <input type=checkbox>Lights <input value=CF-208><input type=password value=x>',
    '☒ Brakes ☐ Lights CF-208',
  ],
  [
    '<style>.c4{color:red;vertical-align:super}</style><p>10<span class="c1 c4">6</span> m<sup>2</sup> H<sub>2</sub>O 1<sup>st</sup> it<sup>[3]</sup>',
    '10^6 m^2 H2O 1st it[3]',
  ],
  [
    '<math><mfrac><mn>1</mn><msup><mn>2</mn><mn>8</mn></msup></mfrac><annotation>tex</annotation></math>',
    '(1)/(2^8)',
  ],
  [
    '<style>.row { display: flex }</style><p class=row><span>12</span><span>34</span><p><b style="display:block">5</b>6 <del>30</del><ins>60</ins>',
    '12 34\n\n5 6 60',
  ],
])('the page %s', async (html, expected) => {
  expect(await textOf('a.html', html)).toBe(expected);
});

test('XML gives its attributes and text, record by record, with running text whole', async () => {
  const xml =
    '<?xml version="1.0"?><s:stops xmlns:s="urn:x"><stop id="7"><name>Malm&#xF6; &amp; Lund</name><note>Mind <b>the</b> gap</note></stop><stop><name><![CDATA[A<B]]></name></stop></s:stops>';
  expect(await read('feed', xml)).toMatchObject({
    format: 'xml',
    text: 'stop.id: 7\nname: Malmö & Lund\nnote: Mind the gap\n\nname: A<B',
  });
});

test('a notebook gives what its code printed, and no picture', async () => {
  const outputs = [
    { output_type: 'stream', text: ['12 rows\n'] },
    { output_type: 'display_data', data: { 'image/png': 'AAAA', 'text/plain': '<Figure>' } },
    {
      output_type: 'execute_result',
      data: { 'text/html': ['<table><tr><td>a<td>1</table>'], 'text/plain': 'a 1' },
    },
    { output_type: 'error', ename: 'KeyError', evalue: "'b'" },
  ];
  const notebook = JSON.stringify({ cells: [{ cell_type: 'code', source: 'show()', outputs }], nbformat: 4 });
  expect(await textOf('', notebook)).toBe("show()\n\n12 rows\n\na | 1\n\nKeyError: 'b'");
});

test.each(['note.txt', 'note.md', ''])(
  'a note called "%s" that begins like a mail stays as it is',
  async (name) => {
    const note = 'From: the board\nSubject: parking\n\nUse level =2=.';
    expect(await textOf(name, note)).toBe(note);
  },
);

test('RTF keeps its code page, header and an escaped brace, and a cut one is refused', async () => {
  const rtf = String.raw`{\rtf1\ansi\ansicpg1251{\header Draft\par}\'cc\'e8\'f0 \{2\super 8\nosupersub \}\par}`;
  expect(await textOf('', rtf)).toBe('Draft\n\nМир {2^8}');
  await expect(read('', rtf.slice(0, -5))).rejects.toThrow(/cut short/);
});

test.each([
  ['RTF in UTF-8', '{\\rtf1 Zoë 😀 東京}', 'Zoë 😀 東京'],
  ['mail with CR line ends', 'Subject: =?utf-8?q?Zo=C3=AB?=\rMIME-Version: 1.0\r\rHello', 'Zoë\n\nHello'],
  ['text with one stray NUL', 'Name,Price\nAda\0,1\nZoë,3\n', 'Name,Price\nAda,1\nZoë,3'],
])('%s is read', async (_name, content, expected) => {
  expect(await textOf('', content)).toBe(expected);
});

test('XML that is nested too deeply is blamed on the file, and not on the server', async () => {
  await expect(textOf('deep.xml', `<?xml version="1.0"?>${'<a>'.repeat(600)}x`)).rejects.toThrow(/damaged/);
});
