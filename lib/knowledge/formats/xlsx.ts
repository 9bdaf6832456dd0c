import { format, getFormatDateInfo, isDateFormat } from 'numfmt';
import type { Block } from './document';
import { relationId, type OfficePackage, type XmlVisitor } from './office-package';
import { tableReader } from './table';

const DAYS_FROM_1900_TO_1904 = 1462;
const MAX_EMPTY_CELLS = 50;

/** The built-in number formats that change what a value means (ECMA-376, 18.8.30). */
function builtInFormat(id: number): string {
  if (id === 9 || id === 10) return id === 9 ? '0%' : '0.00%';
  if (id === 22) return 'yyyy-mm-dd hh:mm';
  if (id === 46) return '[h]:mm:ss';
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return 'hh:mm:ss';
  return (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : '';
}

/** Dates are written in ISO order, and other numbers in full, so that neither depends on the sheet's locale. */
function numberText(value: number, pattern: string, epochDays: number): string {
  if (pattern && isDateFormat(pattern)) {
    const { year, day, hours, seconds } = getFormatDateInfo(pattern);
    const time = hours || seconds ? (seconds ? 'hh:mm:ss' : 'hh:mm') : '';
    return year || day || !time
      ? format(`yyyy-mm-dd ${time}`.trim(), value + epochDays)
      : format(pattern, value, { throws: false });
  }
  return /%|^00/.test(pattern)
    ? format(pattern, value, { throws: false })
    : String(Number(value.toPrecision(15)));
}

const unescape = (text: string): string =>
  text.replace(/_x([0-9A-F]{4})_/g, (_whole, hex: string) => String.fromCharCode(parseInt(hex, 16)));

/** Collects the text of `t` and `v` elements, without the pronunciation hints that Japanese Excel adds. */
function textCollector(): Required<XmlVisitor> & { take(): string } {
  let [text, inHint] = ['', false];
  return {
    open: (name) => (inHint ||= name === 'rPh'),
    close: (name) => (inHint &&= name !== 'rPh'),
    text: (piece, parent) => (text += !inHint && (parent === 't' || parent === 'v') ? piece : ''),
    take() {
      const taken = unescape(text);
      text = '';
      return taken;
    },
  };
}

async function readStrings(office: OfficePackage, main: string): Promise<string[]> {
  const strings: string[] = [];
  const collector = textCollector();
  const close = (name: string): unknown =>
    name === 'si' ? strings.push(collector.take()) : collector.close(name);
  for (const part of await office.partsOfType(main, 'sharedStrings'))
    await office.visit(part, { ...collector, close });
  return strings;
}

async function readPatterns(office: OfficePackage, main: string): Promise<string[]> {
  const custom = new Map<string | undefined, string | undefined>();
  const patterns: string[] = [];
  let inCellStyles = false;
  for (const part of await office.partsOfType(main, 'styles')) {
    await office.visit(part, {
      open(name, { numFmtId, formatCode }) {
        inCellStyles ||= name === 'cellXfs';
        if (name === 'numFmt') custom.set(numFmtId, formatCode);
        if (name === 'xf' && inCellStyles)
          patterns.push(custom.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
      },
      close: (name) => (inCellStyles &&= name !== 'cellXfs'),
    });
  }
  return patterns;
}

const columnOf = (cell = ''): number =>
  [...cell.replace(/\d+$/, '')].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0) - 1;

export async function readXlsx(office: OfficePackage, main: string): Promise<Block[]> {
  const [strings, patterns, relations] = [
    await readStrings(office, main),
    await readPatterns(office, main),
    await office.relationsOf(main),
  ];
  const sheets: { sheet?: string; part: string }[] = [];
  let epochDays = 0;
  await office.visit(main, {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? ''))
        epochDays = DAYS_FROM_1900_TO_1904;
      if (name === 'sheet')
        sheets.push({ sheet: attributes.name, part: relations.get(relationId(attributes))?.part ?? '' });
    },
  });

  function cellText({ t: type = 'n', s: style = '0' }: Record<string, string>, value: string): string {
    if (!value) return '';
    if (type === 's') return strings[Number(value)] ?? '';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    return type === 'n' && Number.isFinite(Number(value))
      ? numberText(Number(value), patterns[Number(style)] ?? '', epochDays)
      : value;
  }

  const blocks: Block[] = [];
  for (const { sheet, part } of sheets.filter((each) => each.part)) {
    const [toBlock, collector] = [tableReader({ sheet }), textCollector()];
    const cells: string[] = [];
    let cell: Record<string, string> = {};
    await office.visit(part, {
      text: collector.text,
      open: (name, attributes) => (name === 'c' ? (cell = attributes) : collector.open(name, attributes)),
      close(name) {
        collector.close(name);
        if (name === 'row') blocks.push(toBlock(cells.splice(0)));
        if (name !== 'c') return;
        for (let gap = Math.min(columnOf(cell.r) - cells.length, MAX_EMPTY_CELLS); gap > 0; gap--)
          cells.push('');
        cells.push(cellText(cell, collector.take()));
      },
    });
  }
  return blocks;
}
