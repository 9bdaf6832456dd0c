import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { guessCodePage } from './code-pages';

const SAMPLE_BYTES = 65_536;
const BYTE_ORDER_MARKS = { '0000feff': 'utf-32be', fffe0000: 'utf-32le', feff: 'utf-16be', fffe: 'utf-16le' };
const UTF8_MARK = /^efbbbf/;

function share(text: string, pattern: RegExp): number {
  return (text.match(pattern)?.length ?? 0) / Math.max(text.length, 1);
}

/** Without a mark, UTF-16 shows in its spaces and line ends, whose other byte is zero, or else in its kana. */
function unmarkedUtf16(sample: Buffer): string | undefined {
  // One zero in a longer text is a stray, such as a fixed-width export leaves.
  const hasZero =
    sample.includes(0) && (sample.length < 8 || sample.indexOf(0) < sample.lastIndexOf(0) || !isUtf8(sample));
  if (!hasZero && isUtf8(sample)) return undefined;
  const readings = ['utf-16le', 'utf-16be'].map((encoding) => {
    const text = iconv.decode(sample, encoding);
    const everyday = share(text, hasZero ? /[\t\n\r -~\u0370-\u06ff、。，ぁ-ヿ]/g : /[、。，ぁ-ヿ]/g);
    return { encoding, everyday: share(text, /[\0\p{Co}\p{Cn}]/gu) > 0.01 ? 0 : everyday };
  });
  const best = readings.reduce((a, b) => (b.everyday > a.everyday ? b : a));
  return best.everyday > 0.05 ? best.encoding : undefined;
}

function declaredEncoding(sample: Buffer): string | undefined {
  const label = /<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w-]+)/i
    .exec(sample.toString('latin1', 0, 4096))?.[1]
    ?.toLowerCase();
  // Browsers read these labels as Windows-1252. A claim of Unicode is false, or we would not have come this far.
  if (label && /^(iso-8859-1|latin1|us-ascii)$/.test(label)) return 'windows-1252';
  return label && !label.startsWith('utf') && iconv.encodingExists(label) ? label : undefined;
}

function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString('utf8', 0, 16 * SAMPLE_BYTES);
  return share(text, /[^\p{ASCII}\ufffd]/gu) > 4 * share(text, /\ufffd/g);
}

function detectEncoding(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  if (UTF8_MARK.test(start)) return 'utf-8';
  const unicode =
    Object.entries(BYTE_ORDER_MARKS).find(([mark]) => start.startsWith(mark))?.[1] ?? unmarkedUtf16(sample);
  if (unicode) return unicode;
  if (isUtf8(bytes)) return bytes.includes('\x1b$B') ? 'iso-2022-jp' : 'utf-8';
  return declaredEncoding(sample) ?? (isMostlyUtf8(bytes) ? 'utf-8' : guessCodePage(bytes).encoding);
}

const UTF8_RUN_OR_STRAY_BYTE =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,100})|[\x80-\xff]/g;

function decodeAs(bytes: Buffer, encoding: string): string {
  if (encoding === 'iso-2022-jp') return new TextDecoder(encoding).decode(bytes);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return iconv.decode(bytes, encoding);
  // A byte that does not belong in UTF-8 was most likely pasted in from a Windows file.
  return bytes
    .toString('latin1')
    .replace(UTF8_RUN_OR_STRAY_BYTE, (found, run?: string) =>
      iconv.decode(Buffer.from(found, 'latin1'), run ? 'utf-8' : 'windows-1252'),
    );
}

/** Gives text with LF line ends, or undefined for bytes that are not text. */
export function decodeText(bytes: Buffer, known?: string): { text: string; encoding: string } | undefined {
  const encoding = known ?? detectEncoding(bytes);
  const decoded = decodeAs(bytes, encoding);
  const controls =
    decoded
      .slice(0, SAMPLE_BYTES)
      .replace(/\0+$/, '')
      // eslint-disable-next-line no-control-regex -- logs hold escape codes, and are text all the same
      .match(/[[\p{Cc}\ufffd]--[\t\n\v\f\r\u0085\x1b]]/gv)?.length ?? 0;
  if (!known && controls > 2 && controls > 0.03 * Math.min(decoded.length, SAMPLE_BYTES)) return undefined;
  return { text: decoded.replace(/\r\r?\n|\r/g, '\n'), encoding };
}
