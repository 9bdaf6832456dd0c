import iconv from 'iconv-lite';
import { chardet } from 'jschardet';

const SAMPLE_CHARS = 65_536;

/**
 * What people save text in. UTF-16 and UTF-32 count only with a byte-order mark, and ISO-2022-JP is left out, because
 * valid UTF-8 could be taken for those.
 */
const ENCODINGS =
  `ascii utf-8 utf-8-sig utf-16 utf-32 cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 cp1258 cp874
  iso8859-1 iso8859-2 iso8859-5 iso8859-7 iso8859-9 iso8859-15
  koi8-r koi8-u mac-roman cp850 cp866 cp932 euc-jp gb18030 big5 cp949`.split(/\s+/);

function detectEncoding(bytes: Buffer): string {
  const { encoding } = chardet.detect(bytes, { includeEncodings: ENCODINGS, maxBytes: bytes.length || 1 });
  // It names none for a text that begins as some binary format does, such as "BMI,Age".
  return encoding?.toLowerCase().replace(/^(ascii|utf-8-sig)$/, 'utf-8') ?? 'utf-8';
}

function isBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_CHARS);
  const controls =
    // eslint-disable-next-line no-control-regex -- logs hold escape codes, and are text all the same
    sample.replace(/\0+$/, '').match(/[[\p{Cc}\ufffd]--[\t\n\v\f\r\u0085\x1b]]/gv)?.length ?? 0;
  return controls > 2 && controls > 0.03 * sample.length;
}

/** Gives text with LF line ends, or undefined for bytes that are not text. */
export function decodeText(bytes: Buffer, known?: string): { text: string; encoding: string } | undefined {
  const encoding = known ?? detectEncoding(bytes);
  const text = iconv.decode(bytes, encoding);
  return !known && isBinary(text) ? undefined : { text: text.replace(/\r\r?\n|\r/g, '\n'), encoding };
}
