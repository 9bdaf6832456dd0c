import { parse } from 'csv-parse/sync';
import type { Block } from '@/lib/reading/blocks/document';
import { tableReader } from '@/lib/reading/blocks/table';

const DELIMITERS = ['\t', ';', ',', '|'];

/** The one that splits the most lines into the same number of cells. A tie goes to the rarer in prose. */
function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 65_536)
    .replace(/"[^"]*"/g, '')
    .split('\n')
    .slice(0, 100);
  const agreement = (delimiter: string): number => {
    const counts = lines.map((line) => line.split(delimiter).length).filter((cells) => cells > 1);
    return Math.max(0, ...counts.map((cells) => counts.filter((other) => other === cells).length));
  };
  return DELIMITERS.reduce((best, each) => (agreement(each) > agreement(best) ? each : best));
}

export function readCsv(text: string): Block[] {
  // Excel's way of naming the delimiter.
  const [hint = '', named] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const delimiter = named ?? delimiterOf(body);
  const read = (quote: string | false): Block[] => {
    const blocks: Block[] = [];
    const toBlock = tableReader();
    parse(body, {
      delimiter,
      quote,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      ltrim: delimiter !== '\t',
      on_record: (cells: string[]) => void blocks.push(toBlock(cells)),
    });
    return blocks;
  };
  try {
    return read('"');
  } catch {
    // A quote that never closes was meant as a character.
    return read(false);
  }
}
