import { listNumber } from '@/lib/reading/blocks/inline';
import { attribute, child, childrenOf, type Element } from '@/lib/reading/containers/xml-tree';

const STYLES = new Map(
  Object.entries({ lowerLetter: 'a', upperLetter: 'A', lowerRoman: 'i', upperRoman: 'I' }),
);
const LEVELS = 9;

export const valueOf = (element: Element | undefined, ...path: string[]): string | undefined =>
  attribute(child(element, ...path), 'val');

const atLevel = (elements: Element[], level: number): Element | undefined =>
  elements.find((each) => Number(attribute(each, 'ilvl')) === level);

/** Works out the numbers that Word shows before paragraphs, which the file does not hold (ECMA-376, 17.9). */
export class WordNumbering {
  private readonly lists = new Map<string | undefined, Element>();
  private readonly designs = new Map<string | undefined, Element>();
  /** Lists of one design count on from each other. */
  private readonly counters = new Map<Element, (number | undefined)[]>();
  private readonly started = new Set<string>();

  constructor(elements: Element[]) {
    for (const element of elements) {
      if (element.name === 'num') this.lists.set(attribute(element, 'numId'), element);
      else this.designs.set(attribute(element, 'abstractNumId'), element);
      if (child(element, 'styleLink')) this.designs.set(`style ${valueOf(element, 'styleLink')}`, element);
    }
  }

  /** Counts a paragraph, and gives its label. Without a level of its own it takes the one that names its style. */
  next(listId: string | undefined, given: string | undefined, styleId: string | undefined): string {
    const list = this.lists.get(listId);
    const named = list && this.designs.get(valueOf(list, 'abstractNumId'));
    const design = this.designs.get(`style ${valueOf(named, 'numStyleLink')}`) ?? named;
    if (!design) return '';
    const [levels, overrides] = [childrenOf(design, 'lvl'), childrenOf(list, 'lvlOverride')];
    const ofStyle = levels.find((each) => styleId && valueOf(each, 'pStyle') === styleId);
    const level = Number(given ?? attribute(ofStyle, 'ilvl') ?? 0);
    if (!(Number.isInteger(level) && level >= 0 && level < LEVELS)) return '';
    const definition = (at: number): Element | undefined =>
      child(atLevel(overrides, at), 'lvl') ?? atLevel(levels, at);
    const restart = (at: number): string | undefined => valueOf(atLevel(overrides, at), 'startOverride');
    const start = (at: number): number => Number(restart(at) ?? valueOf(definition(at), 'start') ?? 1);

    const counts = this.counters.get(design) ?? [];
    this.counters.set(design, counts);
    if (restart(level) !== undefined && !this.started.has(`${listId} ${level}`)) counts[level] = undefined;
    this.started.add(`${listId} ${level}`);
    counts[level] = (counts[level] ?? start(level) - 1) + 1;
    for (let above = 0; above < level; above++) counts[above] ??= start(above);
    for (let below = level + 1; below < LEVELS; below++)
      if (valueOf(definition(below), 'lvlRestart') !== '0') counts[below] = undefined;

    const own = definition(level);
    if (valueOf(own, 'numFmt') === 'bullet') return '';
    return (valueOf(own, 'lvlText') ?? '').replace(/%([1-9])/g, (_whole, digit: string) => {
      const at = Number(digit) - 1;
      const [count, form = ''] = [counts[at] ?? start(at), valueOf(definition(at), 'numFmt')];
      if (form === 'none') return '';
      if (form === 'decimalZero') return String(count).padStart(2, '0');
      return listNumber(count, child(own, 'isLgl') ? '1' : STYLES.get(form));
    });
  }
}
