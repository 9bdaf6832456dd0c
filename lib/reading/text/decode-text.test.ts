import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText } from './decode-text';

const SAMPLES = [
  ['Plain words only', []],
  ['Café', ['windows-1252']],
  ['Preis: 15,50 €', ['windows-1252']],
  ['José, Müller, Søren, François', ['macintosh', 'cp850']],
  ['“Voilà”, dit l’élève — très tôt.', ['windows-1252']],
  ['A informação não está disponível', ['windows-1252']],
  ['Zażółć gęślą jaźń, proszę pana', ['windows-1250', 'iso-8859-2']],
  ['Příliš žluťoučký kůň běží přes řeku', ['windows-1250']],
  ['Öğrenciler sınıfta çalışıyor', ['windows-1254']],
  ['Москва, столица России', ['windows-1251', 'koi8-r', 'cp866']],
  ['Η Αθήνα είναι η πρωτεύουσα της Ελλάδας', ['windows-1253']],
  ['שלום, היום יש לנו הרבה עבודה במשרד', ['windows-1255']],
  ['مرحبا بكم في المكتبة العامة اليوم', ['windows-1256']],
  ['名前,住所\n山田,大阪', ['shift_jis']],
  ['これは日本語の文章です。', ['shift_jis', 'euc-jp']],
  ['这是一个用于测试的中文句子。', ['gb18030']],
  ['這是一個用於測試的中文句子。', ['big5']],
  ['오늘은 날씨가 매우 좋습니다.', ['euc-kr']],
];

test.each(SAMPLES)('"%s" reads the same in each encoding that holds it', (text, codePages) => {
  const saved = [
    ...['utf-8', ...codePages].map((encoding) => [encoding, false]),
    ...['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'].map((encoding) => [encoding, true]),
  ];
  for (const [encoding, addBOM] of saved)
    expect.soft(decodeText(iconv.encode(text, encoding, { addBOM }))?.text, encoding).toBe(text);
});

test.each([
  ['an escape code of ISO-2022-JP', 'The mail began with \x1b$B$3$s\x1b(B and went on.'],
  ['such a code and an accent', 'Café \x1b$B$3$s\x1b(B'],
  ['the start of a bitmap', 'BMI,Age\n21,Zoë'],
  ['the start of a program', 'MZ Müller GmbH'],
  ['the start of a song', 'ID3 tags hold the title'],
  ['a meta tag that names another encoding', '<meta charset="windows-1251"><p>Crème brûlée</p>'],
  ['a stray zero', 'Grüße\0 aus Köln'],
  ['its first accent long after the start', `${'plain '.repeat(100_000)}\n羅生門の下で待っていた。`],
])('UTF-8 with %s reads as it is', (_, text) => {
  expect(decodeText(Buffer.from(text))?.text).toBe(text);
});

test.each([
  ['iso-8859-1', '<?xml version="1.0" encoding="ISO-8859-1"?><a>José, Müller, Søren, François</a>'],
  ['iso-8859-15', '<meta charset="iso-8859-15"><p>Une œuvre à 15 €</p>'],
  ['iso-8859-7', '<meta charset="iso-8859-7"><p>Άλφα και Αθήνα</p>'],
])('a page that declares %s is read in it', (encoding, text) => {
  expect(decodeText(iconv.encode(text, encoding))?.text).toBe(text);
});

test('every line ending becomes LF', () => {
  expect(decodeText(Buffer.from('a\r\nb\rc\nd\r\r\ne')).text).toBe('a\nb\nc\nd\ne');
});
