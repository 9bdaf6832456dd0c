import { addressAfter, inScript, listNumber, operand } from '@/lib/reading/blocks/inline';
import {
  attribute,
  child,
  childrenOf,
  descendants,
  textOf,
  type Element,
} from '@/lib/reading/containers/xml-tree';
import type { Relations } from './office-relations';

/** An Office equation on one line, as in (a+b)/2 and x^2. */
export function mathText(element: Element | undefined): string {
  if (!element || element.name.endsWith('Pr') || element.name === 'del') return '';
  const { name } = element;
  const all = (named?: string): string[] => childrenOf(element, named).map(mathText);
  const part = (named: string): string => mathText(child(element, named));
  const marked = (mark: string, named: string): string => {
    const text = part(named);
    return text && mark + operand(text);
  };
  const setting = (named: string, unset: string): string =>
    attribute(child(element, `${name}Pr`, named), 'val') ?? unset;
  const scripts = (): string => marked('_', 'sub') + marked('^', 'sup');
  switch (name) {
    case 't':
      return textOf(element).replaceAll('\u2061', ' ');
    case 'f':
      return `(${operand(part('num'))}/${operand(part('den'))})`;
    case 'sSub':
    case 'sSup':
    case 'sSubSup':
      return `${part('e')}${scripts()} `;
    case 'sPre':
      return `${scripts()} ${part('e')}`;
    case 'nary':
      return `${setting('chr', '∫')}${scripts()} ${part('e')}`;
    case 'rad':
      return `${part('deg') ? `root_${operand(part('deg'))}` : '√'}(${part('e').trim()})`;
    case 'd':
      return setting('begChr', '(') + all('e').join(setting('sepChr', '|')).trim() + setting('endChr', ')');
    case 'func':
      return ` ${part('fName').trim()} ${part('e')}`;
    case 'limLow':
    case 'limUpp':
      return part('e') + marked(name === 'limLow' ? '_' : '^', 'lim');
    case 'acc':
      return part('e') + setting('chr', '\u0302');
    case 'bar':
      return `bar(${part('e')})`;
    case 'm':
      return `[${all('mr').join('; ')}]`;
    case 'mr':
      return all('e').join(', ');
    case 'eqArr':
    case 'oMathPara':
      return all().filter(Boolean).join('; ');
    default: {
      const text = all().join('').replace(/\s+/g, ' ');
      return name === 'e' || name === 'r' ? text : text.trim();
    }
  }
}

function runText(run: Element, relations?: Relations): string {
  if (run.name === 'br') return '\n';
  if (run.name !== 'r' && run.name !== 'fld') return descendants(run, 'oMath').map(mathText).join(' ');
  const [text, properties] = [textOf(child(run, 't')), child(run, 'rPr')];
  const baseline = parseFloat(attribute(properties, 'baseline') ?? '0');
  const link = relations?.get(attribute(child(properties, 'hlinkClick'), ':id'));
  return (
    inScript(text, baseline > 0 ? 'super' : baseline < 0 ? 'sub' : undefined) +
    addressAfter(text, link?.target)
  );
}

/** Counts a paragraph at its level, and gives its number if it has one. A scheme is named like "alphaLcParenR". */
function labelOf(properties: Element | undefined, counts: (number | undefined)[]): string {
  const level = Math.min(Number(attribute(properties, 'lvl')) >>> 0, 8);
  const numbering = child(properties, 'buAutoNum');
  const count = numbering && (counts[level] ?? Number(attribute(numbering, 'startAt') ?? 1) - 1) + 1;
  counts.length = level;
  counts[level] = count;
  if (!count) return '';
  const scheme = attribute(numbering, 'type') ?? '';
  const letter = scheme.startsWith('alpha') ? 'a' : scheme.startsWith('roman') ? 'i' : '1';
  const number = listNumber(count, scheme.includes('Uc') ? letter.toUpperCase() : letter);
  return scheme.endsWith('ParenBoth') ? `(${number}) ` : `${number}${scheme.endsWith('ParenR') ? ')' : '.'} `;
}

/** The paragraphs of a DrawingML shape, cell or title, one on each line. */
export function drawingText(element: Element | undefined, relations?: Relations): string {
  const lineOf = (paragraph: Element): string =>
    childrenOf(paragraph)
      .map((run) => (run.name === 't' ? textOf(run) : runText(run, relations)))
      .join('');
  const counts: (number | undefined)[] = [];
  return descendants(element, 'p')
    .map((paragraph) => {
      const line = lineOf(paragraph);
      return line.trim() && labelOf(child(paragraph, 'pPr'), counts) + line;
    })
    .join('\n')
    .trim();
}

/** What a picture or shape says of itself for those who cannot see it. */
export function descriptionOf(properties: Element | undefined): string {
  const text = attribute(properties, 'descr') || attribute(properties, 'title') || '';
  // Programs put the file's name there when nobody wrote a description.
  return /^\S+\.(png|jpe?g|gif|bmp|emf|wmf|tiff?|svg)$/i.test(text) ? '' : text;
}
