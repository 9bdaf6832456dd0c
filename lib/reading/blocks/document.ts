/** Where in its file a piece of text stands. */
export interface Location {
  /** The attachment, or the path in an archive. Nested ones are joined by "/". */
  file?: string;
  /** The headings above it, outermost first, joined by " > ". */
  heading?: string;
  page?: number;
  slide?: number;
  sheet?: string;
}

/** A paragraph, heading or table row. Every format is read into a sequence of these. */
export interface Block {
  text: string;
  location?: Location;
  /** From 1 for a top heading. */
  headingLevel?: number;
  /** For a row: its table's first row, which is repeated in each chunk that the table runs into. */
  tableHeader?: string;
}

export interface Chunk {
  text: string;
  location: Location;
}

export interface SourceFile {
  bytes: Buffer;
  filename: string;
  /** Set when the sender named it, or sent the text in JSON. Otherwise it is detected. */
  encoding?: string;
}

/** One byte for each pixel, from black to white. */
export interface GreyImage {
  width: number;
  height: number;
  pixels: Uint8Array;
}

/** A page or picture for OCR. */
export interface Scan {
  /** As a warning names it, such as "page 4". */
  name: string;
  render(): Promise<GreyImage>;
  /** Finding no text in it is nothing to warn of. */
  optional?: boolean;
  /** It has a little text of its own over a picture, in which more may be hidden. */
  stamped?: boolean;
}

export interface InnerFile {
  name: string;
  /** As a warning names it, such as "attachment". */
  noun: string;
  load(): Promise<Buffer> | Buffer;
  /** Having no text is nothing to warn of, as for a logo in a mail. */
  optional?: boolean;
  /** It has already been counted against the limits on unpacking. */
  counted?: boolean;
}

/** What a format's reader can ask for. Everything in one upload shares the limits behind it. */
export interface ReadContext {
  /** Says what was left out, in a clause such as "page 4 has no readable text". */
  warn(warning: string): void;
  /** Counts against the limits on unpacking, and refuses the whole upload past them. */
  unpack(entries: number, bytes: number): void;
  /** Gives nothing, and warns, for a file that cannot be read. */
  readInner(file: InnerFile): Promise<Block[]>;
  /** Gives each scan's text, or else '' and a warning. */
  recognise(scans: Scan[]): Promise<string[]>;
}

/** A file that will never be read, however often it is tried. The message tells its sender what to do. A `cause` is logged. */
export class UnreadableFile extends Error {}

/** Refuses the whole upload, where any other fault in an inner file only skips that one. */
export class UnreadableUpload extends UnreadableFile {}

export const PASSWORD_PROTECTED =
  'The file is password-protected. Save a copy without the password, and send that.';

const DAMAGED =
  'The file is damaged or cut short. Check that it opens, save or download it again, and send the new copy.';

/**
 * Call it where a library's parser gives up on a file, whose own message would mean nothing to the sender.
 * Any error but an `UnreadableFile` counts as a bug in a reader.
 */
export function damaged(): never {
  throw new UnreadableFile(DAMAGED);
}

/** Runs a library's parser, and blames the file if it throws. Keep our own code outside it. */
export function orDamaged<T>(parse: () => T): T {
  try {
    return parse();
  } catch {
    return damaged();
  }
}

export function unsupported(
  what: string,
  remedy = 'Send a document, a spreadsheet, slides, a mail, a picture, a ZIP archive or text.',
): UnreadableFile {
  return new UnreadableFile(`This is ${what}, which is not supported. ${remedy}`);
}
