import { Parser } from 'htmlparser2';
import iconv from 'iconv-lite';
import { damaged, UnreadableFile } from '@/lib/reading/blocks/document';

const MAX_DEPTH = 500;
/** A tree of more would not fit in the memory that reading has. */
const MAX_TREE_ELEMENTS = 3_000_000;

/** An element's name is without its namespace prefix, which each program picks for itself. */
export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: (Element | string)[];
}

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

/** By its name with any prefix or none. A name that starts with ":" must have a prefix. */
export function attribute(element: Element | undefined, name: string): string | undefined {
  const ending = name.startsWith(':') ? name : `:${name}`;
  for (const key in element?.attributes)
    if (key === name || key.endsWith(ending)) return element.attributes[key];
  return undefined;
}

export const childrenOf = (element: Element | undefined, name?: string): Element[] =>
  element?.children.filter(
    (each): each is Element => typeof each !== 'string' && (!name || each.name === name),
  ) ?? [];

/** Follows a path of names down. */
export function child(element: Element | undefined, ...path: string[]): Element | undefined {
  return path.reduce(
    (parent, name) =>
      parent?.children.find((each): each is Element => typeof each !== 'string' && each.name === name),
    element,
  );
}

/** The outermost elements below it that have one of the names. */
export function descendants(element: Element | undefined, ...names: string[]): Element[] {
  return childrenOf(element).flatMap((each) =>
    names.includes(each.name) ? [each] : descendants(each, ...names),
  );
}

export const textOf = (node: Element | string | undefined): string =>
  typeof node === 'object' ? node.children.map(textOf).join('') : (node ?? '');

/**
 * Yields the outermost elements that have one of the names, each as a tree, so that a large part is never held whole.
 * Those named in `starts` are yielded as they open, without their children.
 */
export async function* xmlElements(
  pieces: AsyncIterable<Buffer>,
  names: string[],
  starts: string[] = [],
): AsyncGenerator<Element> {
  const [open, done]: [Element[], Element[]] = [[], []];
  // A fallback repeats, for older programs, what the element before it says.
  let [depth, fallbackDepth, size] = [0, Infinity, 0];
  const parser = new Parser(
    {
      onopentag(qualified, attributes) {
        const name = localName(qualified);
        if (++depth > MAX_DEPTH) damaged();
        if (name === 'Fallback') fallbackDepth = Math.min(fallbackDepth, depth);
        if (depth >= fallbackDepth) return;
        size = open.length > 0 ? size + 1 : 0;
        if (size > MAX_TREE_ELEMENTS)
          throw new UnreadableFile(
            'One table or paragraph is too large to read. Split it into smaller ones.',
          );
        const element = { name, attributes, children: [] };
        open.at(-1)?.children.push(element);
        if (open.length > 0 || names.includes(name)) open.push(element);
        else if (starts.includes(name)) done.push(element);
      },
      ontext: (text) => depth < fallbackDepth && open.at(-1)?.children.push(text),
      onclosetag() {
        const closed = depth < fallbackDepth ? open.pop() : undefined;
        if (closed && open.length === 0) done.push(closed);
        if (depth-- === fallbackDepth) fallbackDepth = Infinity;
      },
    },
    { xmlMode: true },
  );
  let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
  for await (const piece of pieces) {
    decoder ??= iconv.getDecoder((piece[0] ?? 0) >= 0xfe ? 'utf-16' : 'utf-8');
    parser.write(decoder.write(piece));
    yield* done.splice(0);
  }
  parser.end(decoder?.end());
  yield* done;
}
