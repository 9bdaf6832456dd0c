import { Parser } from 'htmlparser2';
import type { Block } from '@/lib/reading/blocks/document';
import { countOf, Grid } from '@/lib/reading/blocks/grid';
import { addressAfter, checkBox, listNumber, MARKS, type Script } from '@/lib/reading/blocks/inline';

const names = (list: string): Set<string> => new Set(list.split(' '));
/** With deleted text, the reading aids above words, and the source that a formula carries besides itself. */
const UNSEEN = names('script style template noscript iframe object del rt rp annotation annotation-xml');
const BREAKS = names(
  'address article aside blockquote body button caption dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr legend li main nav ol option p pre section summary table td text textarea th title tr ul',
);
const FURNITURE = names('header footer aside banner contentinfo complementary');
const MAX_COLUMN_SPAN = 1000;

/** What part of a page an element is in. */
type Zone = 'page' | 'title' | 'furniture' | 'main' | 'article';

interface Open {
  name: string;
  attributes: Record<string, string>;
  zone: Zone;
  unseen: boolean;
  breaks: boolean;
  style: string;
  /** Its style sets it apart from its neighbours, though its name would not. */
  apart: boolean;
  script?: Script;
  /** How many elements it has held so far, or for a list the number of its next item. */
  count: number;
  /** How long the text was when it opened. */
  from: number;
  /** The innermost list that it is, or is in. */
  list?: Open;
}

export interface HtmlOptions {
  /** It is not a web page, so none of it is furniture, and its title is not shown. */
  whole?: boolean;
  /** Gives each link's address after its text. A web page has too many for that. */
  addresses?: boolean;
  xhtml?: boolean;
  /** Style sheets besides the page's own. */
  css?: string;
}

function zoneOf(name: string, role: string, outer: Zone): Zone {
  if (name === 'main' || role === 'main') return 'main';
  if (name === 'nav' || role === 'navigation' || role === 'search') return 'furniture';
  if (outer !== 'page') return outer;
  if (name === 'title' || name === 'article') return name;
  return FURNITURE.has(name) || FURNITURE.has(role) ? 'furniture' : 'page';
}

function scriptOf(name: string, style = '', parent?: Open): Script | undefined {
  if (name === 'sup' || name === 'sub') return name === 'sup' ? 'super' : 'sub';
  if (parent?.count === 2 && /^msu[bp]/.test(parent.name)) return parent.name === 'msup' ? 'super' : 'sub';
  if (parent?.count === 3 && parent.name === 'msubsup') return 'super';
  return /vertical-align:\s*(super|sub)/.exec(style)?.[1] as Script | undefined;
}

const LAYOUT = /vertical-align:\s*(?:super|sub)|display:\s*(?:block|(?:inline-)?(?:flex|grid))/g;

/** For each class, the declarations that raise, lower or set apart its text. */
function layoutClasses(css: string): Map<string, string> {
  const classes = new Map<string, string>();
  for (const { 0: declaration, index } of css.matchAll(LAYOUT)) {
    const name = /(?:^|[>},/])\s*\w*\.([\w-]+)\s*\{[^{}]*$/.exec(
      css.slice(Math.max(index - 500, 0), index),
    )?.[1];
    if (name && !classes.get(name)?.includes(declaration))
      classes.set(name, `${classes.get(name) ?? ''};${declaration}`);
  }
  return classes;
}

function inputText({ type = 'text', value = '', checked }: Record<string, string>): string {
  if (/^(checkbox|radio)$/i.test(type)) return `${checkBox(checked !== undefined)} `;
  return /^(hidden|password|submit|reset|button|image)$/i.test(type) ? '' : ` ${value} `;
}

/** Keeps the main content if the page marks it, and otherwise everything. */
function withoutFurniture(blocks: [Block, Zone][]): Block[] {
  const has = (zone: Zone): boolean => blocks.some((each) => each[1] === zone);
  const headed = blocks.some(([block, zone]) => zone === 'main' && block.headingLevel === 1);
  const [main, article] = [has('main'), has('article')];
  return blocks
    .filter(([block, zone]) =>
      main
        ? zone === 'main' || zone === 'title' || (!headed && block.headingLevel === 1)
        : !article || zone !== 'furniture',
    )
    .map(([block]) => block);
}

class HtmlReader {
  readonly blocks: [Block, Zone][] = [];
  private readonly open: Open[] = [];
  private text = '';
  /** A list item's number, until the item has text to put it before. */
  private label = '';
  private headingLevel?: number;
  private preDepth = 0;
  private tableDepth = 0;
  private afterLink = false;
  /** The outermost table. One inside a cell is read as that cell's text. `takenUntil` is the last row that each column is filled to. */
  private table = { grid: new Grid(), row: -1, column: 0, takenUntil: [] as number[] };
  /** The attributes of its cell that is open. */
  private cell?: Record<string, string>;

  constructor(
    private readonly options: HtmlOptions,
    private readonly classes: Map<string, string>,
  ) {}

  onopentag(name: string, attributes: Record<string, string>): void {
    const parent = this.open.at(-1);
    const outer = parent?.zone ?? 'page';
    const zone = zoneOf(name, attributes.role ?? '', outer);
    const unseen = !!parent?.unseen || UNSEEN.has(name);
    const breaks = BREAKS.has(name) || zone !== outer;
    if (!unseen && breaks) this.endBlock();
    const style = [
      attributes.style,
      ...(attributes.class?.split(' ') ?? []).map((each) => this.classes.get(each)),
    ].join(';');
    const apart =
      !breaks &&
      (/display:\s*block/.test(style) || /display:\s*(inline-)?(flex|grid)/.test(parent?.style ?? ''));
    if (parent && parent.name !== 'ol') parent.count++;
    const script = scriptOf(name, style, parent);
    const count = name === 'ol' ? parseInt(attributes.start ?? '1', 10) || 0 : 0;
    const element: Open = {
      name,
      attributes,
      style,
      zone,
      unseen,
      breaks,
      apart,
      script,
      count,
      from: this.text.length,
    };
    element.list = name === 'ol' || name === 'ul' ? element : parent?.list;
    this.open.push(element);
    if (unseen) return;

    if (apart) this.text += ' ';
    if (script) this.text += MARKS[script][0];
    if (parent?.name === 'mfrac') this.text += parent.count === 1 ? '(' : ')/(';
    if (name === 'br') this.text += '\n';
    else if (name === 'a' && this.afterLink) this.text += ' ';
    else if (name === 'img' && attributes.alt) this.text += ` ${attributes.alt} `;
    else if (name === 'input') this.text += inputText(attributes);
    else if (name === 'option' && attributes.selected !== undefined) this.text += `${checkBox(true)} `;
    else if (name === 'msqrt') this.text += '√(';
    else if (name === 'pre') this.preDepth++;
    else if (/^h[1-6]$/.test(name)) this.headingLevel = Number(name[1]);
    else if (name === 'li' && parent?.list?.name === 'ol') {
      const { list } = parent;
      list.count = parseInt(attributes.value ?? '', 10) || list.count;
      this.label = `${listNumber(list.count++, list.attributes.type)}. `;
    } else this.openInTable(name, attributes);
  }

  ontext(piece: string): void {
    if (this.open.at(-1)?.unseen) return;
    this.afterLink = false;
    if (piece.trim()) [this.text, this.label] = [this.label + this.text, ''];
    this.text += this.preDepth ? piece : piece.replace(/[ \t\n\f\r]+/g, ' ');
  }

  onclosetag(): void {
    const element = this.open.at(-1);
    if (element && !element.unseen) this.close(element);
    this.open.pop();
  }

  endBlock(): void {
    if (this.cell) return void (this.text += ' ');
    const text = this.preDepth
      ? this.text
      : this.text
          .replace(/ +/g, ' ')
          .replace(/ ?\n ?/g, '\n')
          .trim();
    if (text) this.add({ text, headingLevel: this.headingLevel });
    this.text = '';
  }

  private add(block: Block): void {
    this.blocks.push([block, this.open.at(-1)?.zone ?? 'page']);
  }

  private openInTable(name: string, attributes: Record<string, string>): void {
    const { table } = this;
    if (name === 'table' && this.tableDepth++ === 0)
      this.table = { grid: new Grid(), row: -1, column: 0, takenUntil: [] };
    if (this.tableDepth !== 1) return;
    // A cell's end tag may be left out.
    if (/^t[rdh]$/.test(name)) this.endCell();
    if (name === 'tr') [table.row, table.column] = [table.row + 1, 0];
    else if (name === 'td' || name === 'th') this.cell = attributes;
  }

  private close({ name, attributes, breaks, apart, script, from }: Open): void {
    if (script) this.text += MARKS[script][1];
    if (apart) this.text += ' ';
    if (name === 'mfrac' || name === 'msqrt') this.text += ')';
    if (name === 'a' && this.options.addresses)
      this.text += addressAfter(this.text.slice(from), attributes.href);
    this.afterLink ||= name === 'a' && !script;
    if (this.tableDepth === 1 && (name === 'td' || name === 'th')) this.endCell();
    if (breaks) this.endBlock();
    if (name === 'pre') this.preDepth--;
    else if (name === 'li') this.label = '';
    else if (/^h[1-6]$/.test(name)) this.headingLevel = undefined;
    else if (name === 'table' && --this.tableDepth === 0)
      this.table.grid.blocks().forEach((block) => this.add(block));
  }

  private endCell(): void {
    if (!this.cell) return;
    const [{ table }, { rowspan, colspan }] = [this, this.cell];
    while ((table.takenUntil[table.column] ?? -Infinity) >= table.row) table.column++;
    const lastRow = table.row + countOf(rowspan) - 1;
    table.grid.set(table.row, table.column, this.text);
    table.grid.mergeDown(table.row, table.column, lastRow);
    for (let left = countOf(colspan, MAX_COLUMN_SPAN); left > 0; left--)
      table.takenUntil[table.column++] = lastRow;
    [this.text, this.cell] = ['', undefined];
  }
}

export function readHtml(html: string, options: HtmlOptions = {}): Block[] {
  const reader = new HtmlReader(options, layoutClasses((options.css ?? '') + html));
  new Parser(reader, { recognizeSelfClosing: options.xhtml }).end(html);
  reader.endBlock();
  return options.whole
    ? reader.blocks.flatMap(([block, zone]) => (zone === 'title' ? [] : block))
    : withoutFurniture(reader.blocks);
}
