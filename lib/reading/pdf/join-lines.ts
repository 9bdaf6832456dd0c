import type { Line } from './line';

/** PDFium starts a new line at raised or lowered text, and again after it. */
export function rejoin(lines: Line[]): Line[] {
  let current: Line | undefined;
  return lines.filter((line) => {
    const [last, first] = [current?.glyphs.at(-1), line.glyphs[0]];
    const size = Math.max(last?.size ?? 0, first?.size ?? 0);
    const gap =
      last && first && current?.level && line.level && Math.abs(first.y - last.y) < 0.6 * size
        ? (first.left - last.right) / size
        : NaN;
    if (!(first && gap > -0.3 && gap < 1)) return (current = line);
    if (gap > 0.15 && first.text !== ' ') current?.glyphs.push({ ...first, text: ' ' });
    for (const glyph of line.glyphs) current?.glyphs.push(glyph);
    return false;
  });
}

const MAX_LABELS = 500;
const MAX_VALUE_CHARS = 30;

/** A form that was flattened draws its values after all of its labels. Each short one goes back beside its label. */
export function besideLabels(lines: Line[]): Line[] {
  const labels: Line[] = [];
  return lines.filter((line) => {
    const [first] = line.glyphs;
    if (!first || !line.level) return true;
    if (line.glyphs.findLast(({ text }) => text !== ' ')?.text === ':')
      return labels.length >= MAX_LABELS || labels.push(line);
    const index = labels.findLastIndex(({ glyphs }) => {
      const last = glyphs.at(-1) ?? first;
      return (
        Math.abs(last.y - first.y) < 0.3 * last.size &&
        first.left > last.left &&
        first.left - last.right < 12 * last.size
      );
    });
    // A line of a neighbouring column is as long as prose.
    if (index < 0 || line.glyphs.length > MAX_VALUE_CHARS) return true;
    labels.splice(index, 1)[0]?.glyphs.push({ ...first, text: ' ' }, ...line.glyphs);
    return false;
  });
}
