import type { Block } from '@/lib/reading/blocks/document';

export function* readPlainText(text: string): Generator<Block> {
  let start = 0;
  for (const gap of text.matchAll(/\n[ \t]*\n/g)) {
    yield { text: text.slice(start, gap.index).replace(/^\n+/, '') };
    start = gap.index + gap[0].length;
  }
  yield { text: text.slice(start).replace(/^\n+/, '') };
}
