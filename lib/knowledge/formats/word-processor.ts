import * as anydoc from '@firecrawl/anydoc';
import {
  PASSWORD_PROTECTED,
  UnreadableFile,
  type Block,
  type ReadContext,
} from '@/lib/knowledge/parsing/document';
import { cellText, Grid } from '@/lib/knowledge/parsing/grid';
import { addressAfter, checkBox, listNumber, MARKS } from '@/lib/knowledge/parsing/inline';

const LIST_STYLES = new Map(
  Object.entries({ decimal: '1', lowerAlpha: 'a', upperAlpha: 'A', lowerRoman: 'i', upperRoman: 'I' }),
);

/** Turns the library's model of a document into blocks. */
function toBlocks({ blocks, notes }: anydoc.Document): Block[] {
  const marks = new Map(notes.map(({ id }, index) => [id, `[${index + 1}]`]));

  const inline = (pieces: anydoc.Inline[] = []): string =>
    pieces
      .map(({ kind, text, content, target, alt, noteId }) => {
        if (kind === 'lineBreak') return '\n';
        const shown = text ?? (alt ? ` ${alt} ` : inline(content));
        return (marks.get(noteId ?? '') ?? shown) + addressAfter(shown, target?.value);
      })
      .join('');

  const labelled = (label: string, inner: anydoc.Block[]): Block[] =>
    inner
      .flatMap(convert)
      .map((block, index) =>
        index === 0 ? { ...block, text: `${label} ${block.text.trim()}`.trim() } : block,
      );

  function listBlocks({ marker, start, items }: anydoc.List): Block[] {
    const style = LIST_STYLES.get(marker);
    return items.flatMap(({ blocks: inner, checked, markerLabel }, index) => {
      const number = style ? (markerLabel ?? `${listNumber(start + index, style)}.`) : '';
      return labelled(typeof checked === 'boolean' ? checkBox(checked) : number, inner);
    });
  }

  function tableBlocks(table: anydoc.Table): Block[] {
    const grid = new Grid();
    table.grid.forEach((slots, row) =>
      slots.forEach(({ cell }, column) => {
        grid.set(row, column, cellText(cell?.blocks.flatMap(convert) ?? []));
        grid.mergeDown(row, column, row + (cell?.rowSpan ?? 1) - 1);
      }),
    );
    return grid.blocks();
  }

  function convert({ level, content, list, table, blocks: inner, text }: anydoc.Block): Block[] {
    if (list) return listBlocks(list);
    if (table) return tableBlocks(table);
    return inner
      ? inner.flatMap(convert)
      : [{ text: text ?? inline(content), headingLevel: level ?? undefined }];
  }

  const heading = notes.length > 0 ? [{ text: 'Notes', headingLevel: 1 }] : [];
  return [
    ...blocks.flatMap(convert),
    ...heading,
    ...notes.flatMap((note) => labelled(marks.get(note.id) ?? '', note.blocks)),
  ];
}

async function read(bytes: Buffer, format: 'doc' | 'rtf'): Promise<Block[]> {
  const document = await anydoc
    .toDocument(bytes, format as anydoc.Format)
    .catch((error: { code?: string }) => {
      if (error.code === 'encrypted') throw new UnreadableFile(PASSWORD_PROTECTED);
      if (error.code === 'unsupported' || error.code === 'resourceLimit')
        throw new UnreadableFile(
          'The document is too old or too complex to read. Save it as DOCX, and send that.',
        );
      throw error;
    });
  return toBlocks(document);
}

/** What a compound file, the container of Office 97 to 2003, holds: "doc", "xlsx" for XLS, "ppt" or something else. */
export const compoundKind = (bytes: Buffer): string | null => anydoc.formatFromBytes(bytes);

/** How a DOC says that text is raised: sprmCIss, with the operand 1. */
const RAISED = Buffer.from([0x48, 0x2a, 0x01]);

export async function readDoc(bytes: Buffer, context: ReadContext): Promise<Block[]> {
  const blocks = await read(bytes, 'doc');
  if (bytes.includes(RAISED) && blocks.some(({ text }) => /\d\d/.test(text)))
    context.warn(
      'raised text is not marked in a DOC file, so a power such as 10⁶ may read as 106; save it as DOCX to keep those',
    );
  return blocks;
}

/** The library does not tell raised or lowered text from the rest, so marks are put round it first. */
function markScripts(rtf: string): string {
  const written = (mark: string): string => `{\\uc0\\u${mark.charCodeAt(0) - 0x10000} }`;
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
      const marks = (before ? written(MARKS[before][1]) : '') + (script ? written(MARKS[script][0]) : '');
      return token === '}' ? marks + token : token + marks;
    },
  );
}

export async function readRtf(bytes: Buffer): Promise<Block[]> {
  const rtf = bytes.toString('latin1');
  // The library would give what there is, and the rest would go missing without a word.
  if (
    !rtf
      .slice(-1024)
      .replace(/[\0\s\x1a]/g, '')
      .endsWith('}')
  )
    throw new Error('The file is cut short.');
  // Binary data is counted in bytes, so nothing may be put into it.
  return read(/\\bin\d/.test(rtf) ? bytes : Buffer.from(markScripts(rtf), 'latin1'), 'rtf');
}
