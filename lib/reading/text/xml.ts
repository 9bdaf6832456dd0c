import { Parser } from 'htmlparser2';
import { damaged, type Block } from '@/lib/reading/blocks/document';
import { localName } from '@/lib/reading/containers/xml-tree';

const MAX_DEPTH = 500;

/** Gives `name: text` lines, one block for each element that holds others. Markup inside running text is left out. */
export function readXml(xml: string): Block[] {
  const blocks: Block[] = [];
  const lines: string[] = [];
  const open: { name: string; hasText: boolean; hasChildren: boolean; inline: boolean }[] = [];
  let text = '';
  function endLine(): void {
    const line = text.replace(/\s+/g, ' ').trim();
    const name = open.at(-1)?.name;
    if (line) lines.push(name ? `${name}: ${line}` : line);
    text = '';
  }
  const endBlock = (): unknown => lines.length > 0 && blocks.push({ text: lines.splice(0).join('\n') });

  new Parser(
    {
      onopentag(qualified, attributes) {
        const [name, parent] = [localName(qualified), open.at(-1)];
        if (open.length > MAX_DEPTH) damaged();
        const inline = !!parent && (parent.hasText || parent.inline);
        if (parent) parent.hasChildren ||= !inline;
        open.push({ name, hasText: false, hasChildren: false, inline });
        for (const [key, value] of Object.entries(attributes))
          if (value && !/^(xmlns|xsi)\b/.test(key)) lines.push(`${name}.${localName(key)}: ${value}`);
        if (inline && /^su(p|per|perscript|b|bscript)$/.test(name))
          text += name.startsWith('sup') ? '^' : '_';
      },
      ontext(piece) {
        const element = open.at(-1);
        if (element) element.hasText ||= piece.trim() !== '';
        text += piece;
      },
      oncomment: (comment) => comment.trim() && lines.push(comment.trim()),
      onclosetag() {
        const element = open.at(-1);
        if (element?.inline && !element.hasText) text += ' ';
        if (!element?.inline) endLine();
        if (element?.hasChildren) endBlock();
        open.pop();
      },
    },
    { xmlMode: true },
  ).end(xml);
  endLine();
  endBlock();
  return blocks;
}
