import { posix } from 'node:path';
import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import { tableReader } from '@/lib/reading/blocks/table';
import {
  attribute,
  child,
  childrenOf,
  descendants,
  textOf,
  type Element,
} from '@/lib/reading/containers/xml-tree';
import type { ZipArchive } from '@/lib/reading/containers/zip-archive';
import { DAYS_FROM_1900_TO_1904, numberText } from './number-text';
import type { Relation } from './office-relations';
import { drawingText } from './office-text';

/** The values that a chart has cached for one side of a series, by their index. Outer levels of labels come first. */
function pointsOf(data: Element | undefined, epochDays: number): Map<number, string> {
  const numeric = descendants(data, 'numCache', 'numLit').length > 0;
  const pattern = textOf(descendants(data, 'formatCode')[0]);
  const points = new Map<number, string>();
  for (const point of descendants(data, 'pt')) {
    const [index, value] = [Number(attribute(point, 'idx')), textOf(child(point, 'v') ?? point)];
    const text =
      numeric && Number.isFinite(Number(value)) ? numberText(Number(value), pattern, epochDays) : value;
    points.set(index, points.has(index) ? `${text} ${points.get(index)}` : text);
  }
  return points;
}

/** Its titles, and a table with a row for each category and a column for each series. */
function chartBlocks(chart: Element): Block[] {
  const from1904 =
    child(chart, 'date1904') && !/^(0|false)$/.test(attribute(child(chart, 'date1904'), 'val') ?? '');
  const epochDays = from1904 ? DAYS_FROM_1900_TO_1904 : 0;
  const blocks: Block[] = descendants(chart, 'title').map((title) => ({
    text: descendants(title, 'v').map(textOf).join(' ') || drawingText(title),
  }));
  const tables = new Map<
    string,
    { labels: Map<number, string>; names: string[]; columns: Map<number, string>[] }
  >();
  const add = (name: string, labels: Map<number, string>, values: Map<number, string>): void => {
    const key = JSON.stringify([...labels]);
    const table = tables.get(key) ?? { labels, names: [], columns: [] };
    table.names.push(name);
    table.columns.push(values);
    tables.set(key, table);
  };
  for (const series of descendants(chart, 'ser')) {
    const side = (...names: string[]): Map<number, string> =>
      pointsOf(descendants(series, ...names)[0], epochDays);
    add(
      descendants(child(series, 'tx'), 'v').map(textOf).join(' '),
      side('cat', 'xVal'),
      side('val', 'yVal'),
    );
  }
  // The newer kinds of chart, such as a waterfall, keep their data apart from their series.
  for (const data of childrenOf(child(chart, 'chartData'), 'data'))
    add('', pointsOf(child(data, 'strDim'), 0), pointsOf(child(data, 'numDim'), 0));
  for (const { labels, names, columns } of tables.values()) {
    const toBlock = tableReader();
    blocks.push(toBlock(['', ...names]));
    for (const index of new Set([labels, ...columns].flatMap((points) => [...points.keys()])))
      blocks.push(toBlock([labels, ...columns].map((points) => points.get(index) ?? '')));
  }
  return blocks;
}

/** The text of a chart, a SmartArt diagram or an embedded file that an Office part refers to. Anything else gives none. */
export async function readFigure(
  zip: ZipArchive,
  { type, target, external }: Relation,
  context: ReadContext,
): Promise<Block[]> {
  if (external) return [];
  if (type === 'chart' || type === 'chartEx')
    return (await zip.all(target, 'chartSpace')).flatMap(chartBlocks);
  if (type === 'diagramData')
    return [
      {
        text: (await zip.all(target, 'pt'))
          .map((point) => drawingText(point))
          .filter(Boolean)
          .join('\n'),
      },
    ];
  if (!['package', 'oleObject', 'aFChunk'].includes(type)) return [];
  const blocks = await context.readInner({
    name: posix.basename(target),
    noun: 'embedded file',
    counted: true,
    load: () => zip.read(target),
  });
  // Word shows such a part as the document's own text.
  return type === 'aFChunk' ? blocks.map((block) => ({ ...block, location: undefined })) : blocks;
}

/** Puts blocks on a slide or sheet. Those of an embedded file keep their own place. */
export const placed = (blocks: Block[], location: Block['location']): Block[] =>
  blocks.map((block) => ({ ...block, location: block.location ?? location }));
