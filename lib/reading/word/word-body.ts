import { orDamaged, type Block } from '@/lib/reading/blocks/document';
import { cellText, countOf, Grid } from '@/lib/reading/blocks/grid';
import { addressAfter, checkBox, inScript } from '@/lib/reading/blocks/inline';
import { symbolsIn } from '@/lib/reading/blocks/symbol-fonts';
import {
  attribute,
  child,
  childrenOf,
  descendants,
  textOf,
  type Element,
} from '@/lib/reading/containers/xml-tree';
import type { Relations } from '@/lib/reading/office/office-relations';
import { descriptionOf, drawingText, mathText } from '@/lib/reading/office/office-text';
import { valueOf, type WordNumbering } from './word-numbering';

export const BLOCK_NAMES = ['p', 'tbl', 'altChunk'];

/** Settings, deleted text, and the reading aids above words. */
const UNSEEN = new Set(['pPr', 'rPr', 'sdtPr', 'del', 'moveFrom', 'delText', 'rt']);
const CHARACTERS = new Map(Object.entries({ tab: '\t', ptab: '\t', br: '\n', cr: '\n', noBreakHyphen: '-' }));
const SCRIPTS = new Map([
  ['superscript', 'super'],
  ['subscript', 'sub'],
] as const);
const MAX_STYLE_DEPTH = 20;

/** What the parts of one document share. */
export interface WordDocument {
  styles: Map<string | undefined, Element>;
  numbering: WordNumbering;
  /** The mark for a footnote, endnote or comment. */
  noteMark(kind: string, id: string | undefined): string;
}

const linkIn = (instruction = ''): string | undefined => /HYPERLINK\s+"?([^"\s]+)/.exec(instruction)?.[1];

const isOn = (element: Element | undefined): boolean =>
  !!element && !/^(0|false|off)$/.test(attribute(element, 'val') ?? '');

/** What a check box or a drop-down of the older kind of form shows. The file has only its settings. */
function formFieldText(settings: Element | undefined): string {
  const [box, list] = [child(settings, 'checkBox'), child(settings, 'ddList')];
  if (box) return checkBox(isOn(child(box, 'checked') ?? child(box, 'default')));
  const chosen = Number(valueOf(list, 'result') ?? valueOf(list, 'default') ?? 0);
  return attribute(childrenOf(list, 'listEntry')[chosen], 'val') ?? '';
}

/** Reads the paragraphs and tables of one part of a DOCX. */
export class WordBody {
  /** The fields that have begun and not ended. */
  private readonly fields: { instruction: string; shown: string }[] = [];
  private font?: string;

  constructor(
    private readonly document: WordDocument,
    private readonly relations: Relations,
    /** The text of each chart, diagram and embedded file, by its relation's id. Each is given once. */
    private readonly figures: Map<string | undefined, Block[]>,
  ) {}

  blocks(element: Element): Block[] {
    if (element.name === 'p') return this.paragraph(element);
    if (element.name === 'tbl') return this.table(element);
    return element.name === 'altChunk' ? this.figure(element) : this.inside(element);
  }

  private inside(element: Element): Block[] {
    return descendants(element, ...BLOCK_NAMES).flatMap((each) => this.blocks(each));
  }

  private figure(element: Element): Block[] {
    const id = attribute(element, ':dm') ?? attribute(element, ':id');
    const blocks = this.figures.get(id) ?? [];
    this.figures.delete(id);
    return blocks;
  }

  /** A style, and then those that it is based on. */
  private lineage(id: string | undefined): Element[] {
    const found = [];
    for (
      let style;
      found.length < MAX_STYLE_DEPTH && (style = this.document.styles.get(id));
      id = valueOf(style, 'basedOn')
    )
      found.push(style);
    return found;
  }

  private paragraph(paragraph: Element): Block[] {
    const styleId = valueOf(paragraph, 'pPr', 'pStyle');
    const styles = this.lineage(styleId);
    const setting = (...path: string[]): string | undefined =>
      [paragraph, ...styles]
        .map((each) => valueOf(each, 'pPr', ...path))
        .find((value) => value !== undefined);
    const floating: Block[][] = [];
    const text = this.inline(paragraph, floating);
    const deleted = !text && child(paragraph, 'pPr', 'rPr', 'del');
    const label = deleted
      ? ''
      : this.document.numbering.next(setting('numPr', 'numId'), setting('numPr', 'ilvl'), styleId);

    const named = /^(?:title|heading ?([1-9]))$/i.exec(valueOf(styles[0], 'name') ?? styleId ?? '');
    const level = named ? Number(named[1] ?? 1) : Number(setting('outlineLvl') ?? 9) + 1;
    const block = {
      text: label && text.trim() ? `${label} ${text}` : text,
      headingLevel: level <= 9 ? level : undefined,
    };
    return [block, ...floating.flat()];
  }

  private table(table: Element): Block[] {
    const grid = new Grid();
    const mergedFrom = new Map<number, number>();
    for (const [row, element] of descendants(table, 'tr').entries()) {
      let column = Number(valueOf(element, 'trPr', 'gridBefore') ?? 0) || 0;
      for (const cell of descendants(element, 'tc')) {
        const merge = child(cell, 'tcPr', 'vMerge');
        const from = merge && attribute(merge, 'val') !== 'restart' ? mergedFrom.get(column) : undefined;
        if (from === undefined) mergedFrom.set(column, row);
        else grid.mergeDown(from, column, row);
        grid.set(row, column, cellText(this.inside(cell)));
        column += countOf(valueOf(cell, 'tcPr', 'gridSpan'));
      }
    }
    return grid.blocks();
  }

  private inline(parent: Element, floating: Block[][]): string {
    return childrenOf(parent)
      .map((element) => (UNSEEN.has(element.name) ? '' : this.piece(element, floating)))
      .join('');
  }

  private piece(element: Element, floating: Block[][]): string {
    const { name } = element;
    const field = this.fields.at(-1);
    switch (name) {
      case 't': {
        const text = symbolsIn(textOf(element), this.font);
        if (field?.instruction.includes('HYPERLINK')) field.shown += text;
        return text;
      }
      case 'r': {
        const sources = [element, ...this.lineage(valueOf(element, 'rPr', 'rStyle'))];
        const position = sources.map((each) => valueOf(each, 'rPr', 'vertAlign')).find(Boolean);
        this.font = attribute(child(element, 'rPr', 'rFonts'), 'ascii');
        return inScript(this.inline(element, floating), SCRIPTS.get(position as 'superscript'));
      }
      case 'sym':
        return symbolsIn(
          String.fromCharCode(parseInt(attribute(element, 'char') ?? '20', 16)),
          attribute(element, 'font'),
        );
      case 'symEx':
        return orDamaged(() => String.fromCodePoint(parseInt(attribute(element, 'char') ?? '20', 16)));
      case 'oMath':
      case 'oMathPara':
        return mathText(element);
      case 'hyperlink':
      case 'fldSimple': {
        const text = this.inline(element, floating);
        const address =
          this.relations.get(attribute(element, ':id'))?.target ?? linkIn(attribute(element, 'instr'));
        return text + addressAfter(text, address);
      }
      case 'instrText':
        if (field) field.instruction += textOf(element);
        return '';
      case 'fldChar':
        return this.fieldMark(element);
      case 'footnoteReference':
      case 'endnoteReference':
      case 'commentReference':
        return this.document.noteMark(name.replace('Reference', ''), attribute(element, 'id'));
      case 'docPr':
        return descriptionOf(element) && ` ${descriptionOf(element)} `;
      case 'txbxContent':
        return (floating.push(this.inside(element)), '');
      case 'txBody':
        return (floating.push([{ text: drawingText(element) }]), '');
      case 'chart':
      case 'relIds':
        return (floating.push(this.figure(element)), '');
      default:
        return CHARACTERS.get(name) ?? this.inline(element, floating);
    }
  }

  private fieldMark(mark: Element): string {
    const type = attribute(mark, 'fldCharType');
    if (type === 'begin') this.fields.push({ instruction: '', shown: '' });
    const ended = type === 'end' ? this.fields.pop() : undefined;
    return ended
      ? addressAfter(ended.shown, linkIn(ended.instruction))
      : formFieldText(child(mark, 'ffData'));
  }
}
