export interface Glyph {
  text: string;
  left: number;
  right: number;
  /** Of its baseline, upwards from the foot of the page. */
  y: number;
  /** Of its font. */
  size: number;
  /** A space that PDFium put into a gap. */
  guessed?: boolean;
  /** For a glyph that the file gives no letter for: its font and code, which are the same wherever it stands. */
  unknown?: string;
}

export interface Line {
  glyphs: Glyph[];
  /** Its glyphs' boxes run from left to right on the page. */
  level: boolean;
}

export const middleOf = ({ left, right }: Glyph): number => (left + right) / 2;
