import { isUtf8 } from 'node:buffer';
import { damaged, type Block } from '@/lib/reading/blocks/document';
import { MARKS } from '@/lib/reading/blocks/inline';
import { readWordProcessor } from './word-processor';

const escaped = (unit: string): string => `{\\uc0\\u${(unit.charCodeAt(0) << 16) >> 16} }`;

/** The library leaves out comments, headers and footers. It reads them once they are footnotes and plain groups. */
const exposeSideText = (rtf: string): string =>
  rtf.replace(
    /\\[\\{}]|\{\\\*\\annotation(?![a-z])|\{\\(header|footer)[lrf]?(?![a-z]) ?/g,
    (token, margin?: string) => (margin ? '{' : token.startsWith('{') ? '{\\footnote' : token),
  );

/** The library does not tell raised or lowered text from the rest, so marks are put round it first. */
function markScripts(rtf: string): string {
  const outer: (keyof typeof MARKS | undefined)[] = [];
  let script: keyof typeof MARKS | undefined;
  return rtf.replace(
    /\\[\\{}]|[{}]|\\(super|sub|nosupersub|plain)(?![a-z])(0?) ?/g,
    (token, word?: string, off?: string) => {
      const before = script;
      if (token === '{') outer.push(script);
      else if (token === '}') script = outer.pop();
      else if (word) script = (word === 'super' || word === 'sub') && !off ? word : undefined;
      if (script === before) return token;
      const marks = (before ? escaped(MARKS[before][1]) : '') + (script ? escaped(MARKS[script][0]) : '');
      return token === '}' ? marks + token : token + marks;
    },
  );
}

/** Nor does it know deleted text, so that is made the only kind that is struck out. */
const strikeDeleted = (rtf: string): string =>
  rtf.replace(/\\\\|\\(striked?|deleted)(?![a-z])(\d?)/g, (token, word?: string, value?: string) =>
    !word ? token : word === 'deleted' ? `\\strike${value}` : '\\b0',
  );

function unclosedGroups(rtf: string): number {
  let depth = 0;
  for (const [token] of rtf.matchAll(/\\[\\{}]|[{}]/g)) depth += token === '{' ? 1 : token === '}' ? -1 : 0;
  return depth;
}

export function readRtf(bytes: Buffer): Block[] {
  // Scripts write UTF-8 into RTF, which has no such encoding.
  const rtf = isUtf8(bytes) ? bytes.toString().replace(/[\x80-\uffff]/g, escaped) : bytes.toString('latin1');
  // Binary data is counted in bytes and may hold braces, so such a file is passed on as it is.
  if (/\\bin\d/.test(rtf)) return readWordProcessor(bytes, 'rtf', (text) => text);
  // The library would give what there is, and the rest would go missing without a word.
  if (unclosedGroups(rtf) > 0) damaged();
  const prepared = Buffer.from(markScripts(strikeDeleted(exposeSideText(rtf))), 'latin1');
  return readWordProcessor(prepared, 'rtf', (text, style) => (style?.strike ? '' : text));
}
