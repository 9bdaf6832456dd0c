/** Where in its file a piece of text stands. */
export interface Location {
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

/** A file that will never be read, however often it is tried. The message tells its sender what to do. */
export class UnreadableFile extends Error {}

export const PASSWORD_PROTECTED =
  'The file is password-protected. Save a copy without the password, and send that.';

export function unsupported(
  what: string,
  remedy = 'Send PDF, DOCX, XLSX, PPTX, HTML, Markdown, CSV, JSON or text.',
): UnreadableFile {
  return new UnreadableFile(`This is ${what}, which is not supported. ${remedy}`);
}
