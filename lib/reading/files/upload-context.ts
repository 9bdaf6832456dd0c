import { LIMITS, MIB } from '@/lib/platform/config/limits';
import { printable } from '@/lib/platform/schemas/printable';
import {
  UnreadableFile,
  UnreadableUpload,
  type Block,
  type InnerFile,
  type ReadContext,
  type Scan,
} from '@/lib/reading/blocks/document';
import type { OcrSetup } from '@/lib/reading/pictures/ocr-languages';
import { readFile } from './read-file';

const MAX_WARNINGS = 50;
const MAX_NAME_CHARS = 200;

export interface ReadOptions {
  ocr: OcrSetup;
  /** Called before each page of OCR. */
  onProgress?(processed: number, total: number): void;
  /** Called for a bug that costs only an inner file or a page, since the rest is read all the same. */
  onFault?(error: unknown): void;
}

/** What has been used so far by one upload and all that is inside it. */
export class UploadTally {
  entries = 0;
  bytes = 0;
  innerChars = 0;
  scansDone = 0;
  scansDue = 0;
  private readonly kept: string[] = [];
  private unkept = 0;

  warn(warning: string): void {
    if (this.kept.length >= MAX_WARNINGS) this.unkept++;
    else this.kept.push(printable(warning).slice(0, 1000).toWellFormed());
  }

  get warnings(): string[] {
    return this.unkept > 0 ? [...this.kept, `and ${this.unkept} more warnings`] : this.kept;
  }
}

/** A name is shown and searched, and never opened. Its end says the most. */
function shownName(name: string): string {
  const tidy = printable(name).trim() || 'unnamed';
  return (tidy.length > MAX_NAME_CHARS ? `…${tidy.slice(-MAX_NAME_CHARS)}` : tidy).toWellFormed().normalize();
}

const limitPassed = (limit: string): UnreadableUpload =>
  new UnreadableUpload(`${limit}. Split it into smaller files.`);
const asClause = (sentence: string): string =>
  sentence.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase()).replace(/\.$/, '');

/** The context of one file: the upload itself, or one at `path` inside it. */
export class UploadContext implements ReadContext {
  constructor(
    private readonly options: ReadOptions,
    private readonly tally: UploadTally,
    private readonly path: string[] = [],
    private readonly optional = false,
  ) {}

  warn(warning: string): void {
    this.tally.warn(this.path.length > 0 ? `in ${this.path.join('/')}, ${warning}` : warning);
  }

  unpack(entries: number, bytes: number): void {
    if ((this.tally.entries += entries) > LIMITS.unpackedEntries)
      throw limitPassed(
        `The file holds more than the limit of ${LIMITS.unpackedEntries.toLocaleString('en')} entries`,
      );
    if ((this.tally.bytes += bytes) > LIMITS.unpackedBytes)
      throw limitPassed(`The file unpacks to more than the limit of ${LIMITS.unpackedBytes / MIB} MiB`);
  }

  async readInner({ name: given, noun, load, optional, counted }: InnerFile): Promise<Block[]> {
    const name = shownName(given);
    const path = [...this.path, name];
    const skipped = (reason: string): Block[] => (
      this.warn(`the ${noun} ${name} was skipped: ${reason}`),
      []
    );
    if (!counted) this.unpack(1, 0);
    if (path.length > LIMITS.unpackedDepth)
      return skipped(`it is nested deeper than the limit of ${LIMITS.unpackedDepth} levels`);
    const warnedBefore = this.tally.warnings.length;
    let blocks;
    try {
      const bytes = await load();
      if (!counted) this.unpack(0, bytes.length);
      const inner = new UploadContext(this.options, this.tally, path, optional);
      blocks = [...(await readFile({ bytes, filename: name }, inner)).blocks].filter(({ text }) =>
        text.trim(),
      );
    } catch (error) {
      if (error instanceof UnreadableUpload) throw error;
      return skipped(this.whySkipped(error));
    }
    if (blocks.length === 0 && !optional && this.tally.warnings.length === warnedBefore)
      return skipped('it has no text');

    for (const { text, location } of blocks) if (!location?.file) this.tally.innerChars += text.length;
    if (this.tally.innerChars > LIMITS.uploadBytes)
      throw limitPassed(
        `The files inside it unpack to more than the limit of ${LIMITS.uploadBytes / MIB} MiB of text`,
      );
    const file = path.join('/');
    return blocks.map((block) => ({ ...block, location: { file, ...block.location } }));
  }

  async recognise(scans: Scan[]): Promise<string[]> {
    const { tally, options } = this;
    tally.scansDue = Math.min(tally.scansDue + scans.length, LIMITS.ocrPages);
    const texts = [];
    for (const [index, scan] of scans.entries()) {
      const warnAlways = (warning: string): unknown => this.optional || this.warn(`${scan.name} ${warning}`);
      const warn = (warning: string): unknown => scan.optional || warnAlways(warning);
      if (options.ocr.languages.length === 0) {
        if (scan.stamped) warnAlways('may be a scan, and OCR is turned off');
        else warn('has no readable text, and OCR is turned off');
        texts.push('');
      } else if (tally.scansDone >= LIMITS.ocrPages) {
        const others = scans.length - index - 1;
        const what = others > 0 ? `${scan.name} and ${others} more scanned pages were` : `${scan.name} was`;
        if (!this.optional)
          this.warn(`${what} not read, since OCR is limited to ${LIMITS.ocrPages} pages for one upload`);
        return [...texts, ...scans.slice(index).map(() => '')];
      } else {
        options.onProgress?.(tally.scansDone, tally.scansDue);
        tally.scansDone++;
        texts.push(await this.readScan(scan, warn));
      }
    }
    return texts;
  }

  private whySkipped(error: unknown): string {
    const fault = error instanceof UnreadableFile ? error.cause : error;
    if (fault) this.options.onFault?.(fault);
    return error instanceof UnreadableFile ? asClause(error.message) : 'the server failed to read it';
  }

  private async readScan(scan: Scan, warn: (warning: string) => unknown): Promise<string> {
    try {
      const { recognise } = await import('@/lib/reading/pictures/recognise');
      const { text, doubtful } = await recognise(await scan.render(), this.options.ocr);
      if (!text) warn('has no readable text');
      else if (doubtful) warn('was hard to read by OCR, so words may be wrong or missing');
      return text;
    } catch (error) {
      if (error instanceof UnreadableUpload || error instanceof WebAssembly.RuntimeError) throw error;
      this.warn(`${scan.name} was skipped: ${this.whySkipped(error)}`);
      return '';
    }
  }
}
