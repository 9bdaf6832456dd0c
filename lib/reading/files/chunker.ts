import { stripVTControlCharacters } from 'node:util';
import type { Block, Chunk, Location } from '@/lib/reading/blocks/document';
import { writeScripts } from '@/lib/reading/blocks/inline';
import { readPlainText } from '@/lib/reading/text/plain-text';

const CHUNK_CHARS = 2400;
const MAX_HEADING_CHARS = 200;
const MAX_REPEATED_HEADER_CHARS = 400;

function clean(text: string): string {
  return stripVTControlCharacters(writeScripts(text))
    .replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n')
    .replace(/[[\p{Cc}\ufeff]--[\t\n]]/gv, '')
    .toWellFormed()
    .normalize('NFC')
    .trimEnd();
}

/** The best place to end a piece: after a line, else a sentence, else a word, else any punctuation. */
function breakPoint(window: string): number {
  for (const marks of [['\n'], ['. ', '? ', '! ', '。', '！', '？'], [' ', '\t'], ['、', '，', ',', ';']]) {
    const at = Math.max(...marks.map((mark) => window.lastIndexOf(mark)));
    if (at > window.length / 2) return at + 1;
  }
  return window.isWellFormed() ? window.length : window.length - 1;
}

function* pieces(text: string): Generator<string> {
  let start = 0;
  while (text.length - start > CHUNK_CHARS) {
    // The last two pieces share what is left, so that neither is a scrap.
    const size = Math.min(CHUNK_CHARS, Math.ceil((text.length - start) * 0.6));
    const end = start + breakPoint(text.slice(start, start + size));
    yield text.slice(start, end).trim();
    start = end;
  }
  yield start === 0 ? text : text.slice(start).trim();
}

const samePlace = (a: Location, b: Location = {}): boolean =>
  a.file === b.file && a.page === b.page && a.slide === b.slide && a.sheet === b.sheet;

/** Packs blocks into chunks that never cross a heading, page, slide, sheet or inner file. */
export class Chunker {
  private readonly chunks: Chunk[] = [];
  private headings: { level: number; text: string }[] = [];
  private text = '';
  private location: Location = {};
  /** As the last block gave it. */
  private place: Location = {};
  private hasBody = false;
  /** That of the last block, if it was a row. It is empty until a table's header has passed. */
  private tableHeader?: string;

  add(block: Block): void {
    const text = clean(block.text);
    if (!text) return;
    if (!samePlace(this.place, block.location) || (block.headingLevel && this.hasBody)) this.flush();
    if (block.location?.slide !== this.location.slide || block.location?.file !== this.location.file)
      this.headings = [];
    if (block.headingLevel) this.enter(block.headingLevel, text);
    for (const piece of pieces(text)) if (piece) this.append(piece, block);
  }

  finish(): Chunk[] {
    this.flush();
    return this.chunks;
  }

  private enter(level: number, text: string): void {
    const short = text
      .slice(0, MAX_HEADING_CHARS)
      .toWellFormed()
      .replace(/\s+/g, ' ')
      .replace(/^#+ /, '')
      .trim();
    this.headings = [...this.headings.filter((heading) => heading.level < level), { level, text: short }];
  }

  private append(piece: string, { location, headingLevel, tableHeader }: Block): void {
    const sameTable =
      tableHeader !== undefined && (this.tableHeader === '' || this.tableHeader === tableHeader);
    // A heading stays with the text under it, even where that makes the chunk a little long.
    if (
      this.text.length + piece.length > CHUNK_CHARS &&
      (this.hasBody || this.text.length > CHUNK_CHARS / 4)
    ) {
      this.flush();
      if (tableHeader && sameTable && tableHeader.length <= MAX_REPEATED_HEADER_CHARS)
        this.text = clean(tableHeader);
    }
    this.text += this.text ? (sameTable ? '\n' : '\n\n') + piece : piece;
    this.location = {
      ...location,
      ...(location?.sheet && { sheet: clean(location.sheet) }),
      heading: this.headings.map((heading) => heading.text).join(' > ') || undefined,
    };
    this.place = location ?? {};
    this.hasBody ||= !headingLevel;
    this.tableHeader = tableHeader;
  }

  private flush(): void {
    if (this.text) this.chunks.push({ text: this.text, location: this.location });
    this.text = '';
    this.hasBody = false;
  }
}

/** For text that is no file, such as a memory. */
export function chunksOf(plainText: string): Chunk[] {
  const chunker = new Chunker();
  for (const block of readPlainText(plainText)) chunker.add(block);
  return chunker.finish();
}
