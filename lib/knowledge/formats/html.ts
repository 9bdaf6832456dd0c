import { Parser } from 'htmlparser2';
import type { Block } from './document';
import { tableReader } from './table';

const UNSEEN = new Set(['script', 'style', 'template', 'noscript', 'iframe', 'object']);
const BREAKS = new Set(
  'address article aside blockquote body button caption dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr li main nav ol option p pre section summary table td text th title tr ul'.split(
    ' ',
  ),
);

export function readHtml(html: string): Block[] {
  const blocks: Block[] = [];
  const open = { unseen: 0, pre: 0, table: 0 };
  let text = '';
  let headingLevel: number | undefined;
  let toBlock = tableReader();
  let cells: string[] | undefined;

  function endBlock(): void {
    if (cells) return void (text += ' ');
    blocks.push({
      text: open.pre
        ? text
        : text
            .replace(/ *\n */g, '\n')
            .replace(/ +/g, ' ')
            .trim(),
      headingLevel,
    });
    text = '';
  }

  function onopentag(name: string, attributes: Record<string, string>): void {
    if (UNSEEN.has(name)) open.unseen++;
    if (open.unseen) return;
    if (BREAKS.has(name)) endBlock();
    if (name === 'br') text += '\n';
    else if (name === 'img' && attributes.alt) text += ` ${attributes.alt} `;
    else if (name === 'pre') open.pre++;
    else if (name === 'table' && open.table++ === 0) toBlock = tableReader();
    else if (name === 'tr' && open.table === 1) cells ??= [];
    else if (/^h[1-6]$/.test(name)) headingLevel = Number(name[1]);
  }

  function onclosetag(name: string): void {
    if (open.unseen) return void (open.unseen -= Number(UNSEEN.has(name)));
    // A table inside a cell is read as that cell's text.
    if (cells && open.table === 1 && /^t[dhr]$/.test(name)) {
      cells.push(text);
      text = '';
      if (name !== 'tr') return;
      blocks.push(toBlock(cells));
      cells = undefined;
    }
    if (BREAKS.has(name)) endBlock();
    if (name === 'pre') open.pre--;
    else if (name === 'table') open.table--;
    else if (/^h[1-6]$/.test(name)) headingLevel = undefined;
  }

  const ontext = (piece: string): void =>
    void (text += open.unseen ? '' : open.pre ? piece : piece.replace(/[ \t\n\f]+/g, ' '));
  new Parser({ onopentag, onclosetag, ontext }).end(html);
  endBlock();
  return blocks;
}
