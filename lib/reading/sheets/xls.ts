import type * as SheetJs from '@e965/xlsx';
import { damaged, PASSWORD_PROTECTED, UnreadableFile, type Block } from '@/lib/reading/blocks/document';
import { cellNote, Grid } from '@/lib/reading/blocks/grid';
import { sheetJs } from '@/lib/reading/containers/sheet-js';
import { DAYS_FROM_1900_TO_1904, numberText } from '@/lib/reading/office/number-text';
import { readWorkbookStream } from './xls-records';

const { read, utils } = sheetJs;
const OPTIONS = { cellNF: true, cellHTML: false };

function cellValue(
  { t: type, v: value, z: pattern, f: formula, w: shown }: SheetJs.CellObject,
  epochDays: number,
): string {
  if (value === undefined) return formula ? `=${formula}` : '';
  if (type === 'n' && typeof value === 'number') return numberText(value, String(pattern ?? ''), epochDays);
  if (type === 'e') return shown ?? '#ERROR';
  return type === 'b' ? String(value).toUpperCase() : String(value);
}

function sheetBlocks(cells: SheetJs.WorkSheet, sheet: string, epochDays: number): Block[] {
  const grid = new Grid();
  const notes: Block[] = [];
  for (const [reference, cell] of Object.entries(cells) as [string, SheetJs.CellObject][]) {
    if (reference.startsWith('!')) continue;
    const { r: row, c: column } = utils.decode_cell(reference);
    const text = cellValue(cell, epochDays);
    grid.set(row, column, text);
    const link = cell.l?.Target && !cell.l.Target.includes(text) ? [`links to ${cell.l.Target}`] : [];
    for (const note of [...(cell.c ?? []).map(({ t }) => t), ...link])
      notes.push({ text: cellNote(grid, reference, row, note), location: { sheet } });
  }
  for (const { s: from, e: to } of cells['!merges'] ?? []) grid.mergeDown(from.r, from.c, to.r);
  return [...grid.blocks({ sheet }), ...notes];
}

/** Excel's formats other than XLSX: the workbook stream of an XLS file, and the XML of Excel 2003. */
export function readXls(source: Buffer | string): Block[] {
  let book;
  try {
    book =
      typeof source === 'string'
        ? read(source, { type: 'string', ...OPTIONS })
        : readWorkbookStream(source, OPTIONS);
  } catch (error) {
    if (/password|encrypt/i.test(String(error))) throw new UnreadableFile(PASSWORD_PROTECTED);
    return damaged();
  }
  const epochDays = book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0;
  const { SheetNames: names, Sheets: sheets } = book;
  return names.flatMap((name) => sheetBlocks(sheets[name] ?? {}, name, epochDays));
}
