import type { Block } from '@/lib/reading/blocks/document';
import { cellText, countOf, Grid } from '@/lib/reading/blocks/grid';
import { addressAfter, inScript, listNumber, type Script } from '@/lib/reading/blocks/inline';
import { symbolsIn } from '@/lib/reading/blocks/symbol-fonts';
import {
  attribute,
  child,
  childrenOf,
  descendants,
  textOf,
  type Element,
} from '@/lib/reading/containers/xml-tree';

/** A row or cell with text is written out this often at most, however often the file repeats it. */
const MAX_REPEATS = 1000;
/** Deleted text, reading aids, templates, and what a comment says of its author. */
const UNSEEN = new Set([
  'tracked-changes',
  'ruby-text',
  'binary-data',
  'forms',
  'creator',
  'creator-initials',
  'date',
  'number',
]);

/** Where the next row of a table goes. */
export interface OdfTable {
  grid: Grid;
  row: number;
}

/** Reads the body of an OpenDocument text, spreadsheet or presentation, which are made of the same elements. */
export class OdfBody {
  /** Footnotes and comments, until the caller takes them. */
  readonly notes: Block[] = [];
  /** The folders of embedded charts and formulas, likewise. */
  readonly objects: string[] = [];
  repeatsCut = false;
  private readonly scripts = new Map<string | undefined, Script>();
  private readonly fonts = new Map<string | undefined, string | undefined>();
  private readonly listStyles = new Map<string | undefined, Element>();
  private readonly counters = new Map<Element | undefined, (number | undefined)[]>();

  addStyle(style: Element): void {
    const name = attribute(style, 'name');
    if (style.name !== 'style')
      return void this.listStyles.set(style.name === 'outline-style' ? 'outline' : name, style);
    this.fonts.set(name, attribute(child(style, 'text-properties'), 'font-name'));
    const position = attribute(child(style, 'text-properties'), 'text-position') ?? '';
    const rise = position.startsWith('super') ? 1 : position.startsWith('sub') ? -1 : parseFloat(position);
    if (rise) this.scripts.set(name, rise > 0 ? 'super' : 'sub');
  }

  blocks(element: Element): Block[] {
    switch (element.name) {
      case 'p':
      case 'h':
        return this.paragraph(
          element,
          element.name === 'h' ? this.count(this.listStyles.get('outline'), this.levelOf(element) - 1) : '',
        );
      case 'list':
        return this.list(element, 0);
      case 'table': {
        const table = { grid: new Grid(), row: 0 };
        for (const row of descendants(element, 'table-row')) this.addRow(table, row);
        return table.grid.blocks();
      }
      case 'title':
      case 'desc':
        return [{ text: textOf(element) }];
      case 'annotation':
        return [{ text: `Comment: ${cellText(this.inside(element))}` }];
      case 'object':
        this.objects.push(attribute(element, 'href') ?? '');
        return [];
      default:
        return UNSEEN.has(element.name) || attribute(element, 'class') === 'page-number'
          ? []
          : this.inside(element);
    }
  }

  addRow(table: OdfTable, element: Element): void {
    const cells: [column: number, text: string, rows: number][] = [];
    let column = 0;
    for (const cell of childrenOf(element)) {
      const repeats = countOf(attribute(cell, 'number-columns-repeated'));
      const text = cell.name === 'table-cell' ? this.cell(cell) : '';
      for (let at = this.repeated(text, repeats); at-- > 0;)
        cells.push([column + at, text, countOf(attribute(cell, 'number-rows-spanned'))]);
      column += repeats;
    }
    const repeats = countOf(attribute(element, 'number-rows-repeated'));
    for (let at = this.repeated(cells[0]?.[1] ?? '', repeats); at-- > 0;)
      for (const [place, text, rows] of cells) {
        table.grid.set(table.row + at, place, text);
        table.grid.mergeDown(table.row + at, place, table.row + at + rows - 1);
      }
    table.row += repeats;
  }

  private repeated(text: string, repeats: number): number {
    if (!text.trim()) return 0;
    this.repeatsCut ||= repeats > MAX_REPEATS;
    return Math.min(repeats, MAX_REPEATS);
  }

  private cell(cell: Element): string {
    const [date, formula] = [attribute(cell, 'date-value'), attribute(cell, 'formula')];
    const shown = childrenOf(cell).flatMap((each) => {
      // In a chart's own table, a group names the cells that the data came from.
      if (each.name === 'g' && !descendants(each, 'p').length) return [];
      if (each.name !== 'annotation') return this.blocks(each);
      this.notes.push(...this.blocks(each));
      return [];
    });
    if (attribute(cell, 'value') === 'NaN') return '';
    // As in XLSX, a date does not depend on the sheet's locale.
    if (date) return date.replace('T00:00:00', '').replace('T', ' ');
    return shown.length > 0
      ? cellText(shown)
      : (attribute(cell, 'value') ?? formula?.replace(/^\w+:|[[\]]|(?<=[[:])\./g, '') ?? '');
  }

  private inside(element: Element): Block[] {
    return childrenOf(element).flatMap((each) => this.blocks(each));
  }

  private levelOf(heading: Element): number {
    return countOf(attribute(heading, 'outline-level'), 10);
  }

  private paragraph(element: Element, label: string): Block[] {
    const floating: Block[][] = [];
    const text = this.inline(element, floating).trim();
    const headingLevel = element.name === 'h' ? this.levelOf(element) : undefined;
    return [{ text: label && text ? `${label} ${text}` : text, headingLevel }, ...floating.flat()];
  }

  private list(list: Element, level: number, outer?: Element): Block[] {
    const style = this.listStyles.get(attribute(list, 'style-name') ?? '') ?? outer;
    if (level === 0 && !attribute(list, 'continue-list') && attribute(list, 'continue-numbering') !== 'true')
      this.counters.delete(style);
    return childrenOf(list).flatMap((item) =>
      childrenOf(item)
        .filter(({ name }) => name !== 'soft-page-break' && name !== 'number')
        .flatMap((each, index) => {
          if (each.name === 'list') return this.list(each, level + 1, style);
          if (index > 0 || item.name !== 'list-item' || !/^[ph]$/.test(each.name)) return this.blocks(each);
          return this.paragraph(each, this.count(style, level, attribute(item, 'start-value')));
        }),
    );
  }

  /** Counts an item at a level from 0, and gives the label that is shown before it. */
  private count(style: Element | undefined, level: number, restart?: string): string {
    const design = (at: number): Element | undefined =>
      childrenOf(style).find((each) => Number(attribute(each, 'level')) === at + 1);
    const start = (at: number): number => countOf(attribute(design(at), 'start-value'));
    const counts = (this.counters.get(style) ?? []).slice(0, level + 1);
    counts[level] = restart ? Number(restart) : (counts[level] ?? start(level) - 1) + 1;
    this.counters.set(style, counts);
    const own = design(level);
    if (!attribute(own, 'num-format')) return '';
    const shown = countOf(attribute(own, 'display-levels'), level + 1);
    const numbers = Array.from({ length: shown }, (_, index) => level + 1 - shown + index).map((at) =>
      listNumber(counts[at] ?? start(at), attribute(design(at), 'num-format')),
    );
    return (
      (attribute(own, 'num-prefix') ?? '') +
      numbers.join('.') +
      (attribute(own, 'num-suffix') ?? '')
    ).trim();
  }

  private inline(parent: Element, floating: Block[][]): string {
    return parent.children
      .map((node) =>
        typeof node === 'string' ? node.replace(/[\t\n\r]+/g, ' ') : this.piece(node, floating),
      )
      .join('');
  }

  private piece(element: Element, floating: Block[][]): string {
    switch (element.name) {
      case 's':
        return ' ';
      case 'tab':
        return '\t';
      case 'line-break':
        return '\n';
      case 'ruby-text':
      case 'page-number':
        return '';
      case 'note': {
        const mark = `[${textOf(child(element, 'note-citation'))}]`;
        this.notes.push({
          text: `${mark} ${cellText(descendants(element, 'note-body').flatMap((body) => this.inside(body)))}`,
        });
        return mark;
      }
      case 'span': {
        const style = attribute(element, 'style-name') ?? '';
        return inScript(
          symbolsIn(this.inline(element, floating), this.fonts.get(style)),
          this.scripts.get(style),
        );
      }
      case 'a': {
        const text = this.inline(element, floating);
        return text + addressAfter(text, attribute(element, 'href'));
      }
      default:
        // Frames, shapes and comments hold paragraphs of their own. Anything else is a field that shows its text.
        if (descendants(element, 'p', 'h', 'image', 'object').length === 0)
          return this.inline(element, floating);
        floating.push(this.blocks(element));
        return '';
    }
  }
}
