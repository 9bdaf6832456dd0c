import type { Block } from '@/lib/reading/blocks/document';

const ATX_HEADING = /^ {0,3}(#{1,6})[ \t]+(\S.*)/;
const SETEXT_RULE = /^ {0,3}(?:(=+)|-+)[ \t]*$/;
const FENCE = /^ {0,3}(`{3,}(?!.*`)|~{3,})/;
const TABLE_RULE = /^[ :|-]*-[ :|-]*$/;

/** The bytes of a picture or other file that is written into the text. */
const INLINE_BYTES = /(data:[\w.+/-]*(?:;[\w=.-]+)*;base64,)[A-Za-z0-9+/=%]{64,}/g;

function* paragraph(lines: string[]): Generator<Block> {
  const [first, rule = ''] = lines;
  if (rule.length < 1000 && rule.includes('|') && TABLE_RULE.test(rule))
    for (const text of lines) yield { text, tableHeader: `${first}\n${rule}` };
  else yield { text: lines.join('\n') };
}

/** Keeps the source as it is, since models read Markdown well, and finds only where its blocks begin. */
export function* readMarkdown(source: string): Generator<Block> {
  const text = source.replace(INLINE_BYTES, '$1…');
  const lines: string[] = [];
  let fence = /^---\n/.test(text) && text.slice(0, 10_000).includes('\n---\n') ? 'front matter' : undefined;
  for (const [line] of text.matchAll(/^.*$/gm)) {
    if (fence) {
      lines.push(line);
      if (fence === 'front matter' ? lines.length > 1 && line === '---' : line.trim().startsWith(fence)) {
        fence = undefined;
        yield { text: lines.splice(0).join('\n') };
      }
      continue;
    }
    const heading = ATX_HEADING.exec(line);
    const rule = lines.length === 1 ? SETEXT_RULE.exec(line) : null;
    if (rule) yield { text: lines.splice(0).join(''), headingLevel: rule[1] ? 1 : 2 };
    else if (heading || line.trim() === '') {
      yield* paragraph(lines.splice(0));
      if (heading) yield { text: line.trim().replace(/ #+$/, ''), headingLevel: heading[1]?.length };
    } else {
      fence = FENCE.exec(line)?.[1];
      lines.push(line);
    }
  }
  yield* paragraph(lines);
}
