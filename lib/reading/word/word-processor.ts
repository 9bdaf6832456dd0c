import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as anydoc from '@firecrawl/anydoc-wasm';
import { damaged, PASSWORD_PROTECTED, UnreadableFile, type Block } from '@/lib/reading/blocks/document';
import { cellText, Grid } from '@/lib/reading/blocks/grid';
import { addressAfter, checkBox, listNumber } from '@/lib/reading/blocks/inline';
import { symbolsIn } from '@/lib/reading/blocks/symbol-fonts';

anydoc.initSync({
  module: readFileSync(createRequire(import.meta.url).resolve('@firecrawl/anydoc-wasm/anydoc_wasm_bg.wasm')),
});

const LIST_STYLES = new Map(
  Object.entries({ decimal: '1', lowerAlpha: 'a', upperAlpha: 'A', lowerRoman: 'i', upperRoman: 'I' }),
);

/** What a run of text stands for. */
type RunText = (text: string, style?: anydoc.Style) => string;

/** Turns the library's model of a document into blocks. */
function toBlocks({ blocks, notes }: anydoc.Document, runText: RunText): Block[] {
  const marks = new Map(notes.map(({ id }, index) => [id, `[${index + 1}]`]));

  const inline = (pieces: anydoc.Inline[] = []): string =>
    pieces
      .map(({ kind, text, content, target, alt, noteId, checked, style }) => {
        if (kind === 'lineBreak') return '\n';
        if (kind === 'checkbox') return checkBox(!!checked);
        const shown = text ? runText(symbolsIn(text), style) : alt ? ` ${alt} ` : inline(content);
        return (marks.get(noteId ?? '') ?? shown) + addressAfter(shown, target?.value);
      })
      .join('');

  const labelled = (label: string, inner: anydoc.Block[]): Block[] =>
    inner
      .flatMap(convert)
      .map((block, index) =>
        index === 0
          ? { ...block, text: `${label} ${block.text.replace(/^[\s\ufdd0-\ufdd3]*\s/, '')}`.trim() }
          : block,
      );

  function listBlocks({ marker, start, items }: anydoc.List): Block[] {
    const style = LIST_STYLES.get(marker);
    return items.flatMap(({ blocks: inner, markerLabel }, index) => {
      const number = style ? (markerLabel ?? `${listNumber(start + index, style)}.`) : '';
      return labelled(number, inner);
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

function parse(bytes: Buffer, format: 'doc' | 'rtf'): anydoc.Document {
  try {
    return anydoc.toDocument(bytes, format);
  } catch (error) {
    const { code } = error as { code?: anydoc.ConvertErrorCode };
    if (code === 'encrypted') throw new UnreadableFile(PASSWORD_PROTECTED);
    if (code === 'unsupported' || code === 'resourceLimit')
      throw new UnreadableFile(
        'The document is too old or too complex to read. Save it as DOCX, and send that.',
      );
    return damaged();
  }
}

/** DOC and RTF, through the anydoc library. */
export function readWordProcessor(bytes: Buffer, format: 'doc' | 'rtf', runText: RunText): Block[] {
  return toBlocks(parse(bytes, format), runText);
}
