export interface Span {
  start: number;
  end: number;
}

/** With the blank lines after it. */
const PARAGRAPH = /[^]+?(?:\n[^\S\n]*\n\s*|$)/g;
/** A line that ends no sentence, such as a heading, belongs with what follows it. */
const LEADS_IN = /^[^\n]{0,100}[^\s.!?。！？]\s*$/;
/** Each topic costs a vector, so none is shorter than the first of these, and a run of short paragraphs is one. */
const [MIN_TOPIC_CHARS, SHORT_PARAGRAPH_CHARS] = [60, 160];

/** Cuts a text where its subject may change. One vector for several subjects would be close to none of them. */
export function topicsOf(text: string): Span[] {
  const topics: Span[] = [];
  let ledIn = false;
  for (const { index: start, 0: paragraph } of text.matchAll(PARAGRAPH)) {
    const [last, end, leadsIn] = [topics.at(-1), start + paragraph.length, LEADS_IN.test(paragraph)];
    const before = start - (last?.start ?? 0);
    const bothShort = !leadsIn && Math.max(before, paragraph.length) < SHORT_PARAGRAPH_CHARS;
    if (last && (ledIn || bothShort || Math.min(before, text.length - start) < MIN_TOPIC_CHARS))
      last.end = end;
    else topics.push({ start, end });
    ledIn = leadsIn;
  }
  return topics;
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

/** Cuts a span of a text into sentences, and halves each of those until it fits. No span is only white space. */
export function cut(text: string, { start, end }: Span, fits: (piece: string) => boolean): Span[] {
  function halve(span: Span): Span[] {
    const piece = text.slice(span.start, span.end);
    if (!piece.trim()) return [];
    if (piece.length <= 2 || fits(piece)) return [span];
    const middle = middleOf(text, span);
    return [...halve({ ...span, end: middle }), ...halve({ ...span, start: middle })];
  }
  return [...text.slice(start, end).matchAll(SENTENCE)].flatMap(({ index, 0: { length } }) =>
    halve({ start: start + index, end: start + index + length }),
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
