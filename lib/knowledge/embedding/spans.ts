export interface Span {
  start: number;
  end: number;
}

/** A sentence with the space after it, or a line. */
const SENTENCE = /[^]*?(?:[.!?]\s|[\n。！？]|$)\s*/g;

/** After the space nearest before the middle, or else at the middle, but not inside a character. */
function middleOf(text: string, { start, end }: Span): number {
  const middle = (start + end) >> 1;
  const space = text.lastIndexOf(' ', middle - 1) + 1;
  if (space > (start + middle) / 2) return space;
  return /[\udc00-\udfff]/.test(text.charAt(middle)) ? middle + 1 : middle;
}

/** Cuts a text into sentences, and halves each of those until it fits. No span is only white space. */
export function cut(text: string, fits: (piece: string) => boolean): Span[] {
  function halve(span: Span): Span[] {
    const piece = text.slice(span.start, span.end);
    if (!piece.trim()) return [];
    if (piece.length <= 2 || fits(piece)) return [span];
    const middle = middleOf(text, span);
    return [...halve({ ...span, end: middle }), ...halve({ ...span, start: middle })];
  }
  return [...text.matchAll(SENTENCE)].flatMap(({ index, 0: { length } }) =>
    halve({ start: index, end: index + length }),
  );
}

function fill<Item>(items: Item[], sizes: number[], room: number): Item[][] {
  const groups: Item[][] = [];
  let used = Infinity;
  items.forEach((item, index) => {
    used += sizes[index] as number;
    if (used <= room) return void groups.at(-1)?.push(item);
    groups.push([item]);
    used = sizes[index] as number;
  });
  return groups;
}

/** Packs items, in order, into the fewest groups of at most `room`, and evens those out so that none is a scrap. */
export function pack<Item>(items: Item[], sizeOf: (item: Item) => number, room: number): Item[][] {
  const sizes = items.map(sizeOf);
  const fewest = fill(items, sizes, room).length;
  let [tooSmall, enough] = [0, room];
  while (enough - tooSmall > 1) {
    const tried = (tooSmall + enough) >> 1;
    if (fill(items, sizes, tried).length <= fewest) enough = tried;
    else tooSmall = tried;
  }
  return fill(items, sizes, enough);
}

export const spanOf = (spans: Span[]): Span => ({ start: spans[0]?.start ?? 0, end: spans.at(-1)?.end ?? 0 });
