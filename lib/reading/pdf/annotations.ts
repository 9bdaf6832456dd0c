import { checkBox } from '@/lib/reading/blocks/inline';
import type { Line } from './line';
import type { Pdfium } from './pdfium';

// From PDFium's fpdf_annot.h and fpdf_formfill.h.
const [LINK, FREE_TEXT, POPUP, WIDGET] = [2, 3, 16, 20];
const [PUSH_BUTTON, CHECK_BOX, RADIO_BUTTON] = [1, 2, 3];
const HIDDEN = 2;
const PASSWORD = 1 << 13;

interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** Puts a field's value where it stands on the nearest line that runs through it. Gives false if none does. */
function placeOnLine(lines: Line[], { left, right, top, bottom }: Box, value: string): boolean {
  const distance = ({ glyphs }: Line): number =>
    Math.max((glyphs[0]?.left ?? 0) - right, left - (glyphs.at(-1)?.right ?? 0), 0);
  const [line] = lines
    .filter(
      ({ glyphs: [first], level }) =>
        level && first && first.y >= bottom - first.size / 2 && first.y < top - first.size / 4,
    )
    .sort((a, b) => distance(a) - distance(b));
  const first = line?.glyphs[0];
  if (!line || !first) return false;
  const after = line.glyphs.findIndex((glyph) => glyph.left >= (left + right) / 2);
  line.glyphs.splice(after < 0 ? line.glyphs.length : after, 0, {
    text: ` ${value} `,
    left,
    right,
    y: first.y,
    size: first.size,
  });
  return true;
}

function fieldValue(pdfium: Pdfium, form: number, widget: number): string {
  const { api } = pdfium;
  const type = api.FPDFAnnot_GetFormFieldType(form, widget);
  const entry = (key: string): string =>
    pdfium.text((pointer, length) => api.FPDFAnnot_GetStringValue(widget, key, pointer, length));
  // The state that is drawn, which for a group of buttons differs from one to the next.
  if (type === CHECK_BOX || type === RADIO_BUTTON)
    return checkBox(!/^(Off)?$/.test(entry('AS') || (type === CHECK_BOX ? entry('V') : '')));
  // A field that the form's list lacks still holds its value.
  if (type < 0) return entry('V');
  if (type === PUSH_BUTTON || api.FPDFAnnot_GetFormFieldFlags(form, widget) & PASSWORD) return '';
  // A list's value may be a code, where the page shows its label.
  const chosen = [];
  for (let option = 0; option < api.FPDFAnnot_GetOptionCount(form, widget); option++)
    if (api.FPDFAnnot_IsOptionSelected(form, widget, option))
      chosen.push(
        pdfium.text((pointer, length) => api.FPDFAnnot_GetOptionLabel(form, widget, option, pointer, length)),
      );
  return (
    chosen.join(', ') ||
    pdfium.text((pointer, length) => api.FPDFAnnot_GetFormFieldValue(form, widget, pointer, length))
  );
}

/** Adds what was typed into a form to the page's lines, and gives the rest: comments, and fields that are on no line. */
export function readAnnotations(pdfium: Pdfium, form: number, page: number, lines: Line[]): string[] {
  const { api, scratch } = pdfium;
  const notes = [];
  for (let index = 0, count = api.FPDFPage_GetAnnotCount(page); index < count; index++) {
    const annotation = api.FPDFPage_GetAnnot(page, index);
    const kind =
      !annotation || api.FPDFAnnot_GetFlags(annotation) & HIDDEN
        ? POPUP
        : api.FPDFAnnot_GetSubtype(annotation);
    if (kind === WIDGET) {
      const value = fieldValue(pdfium, form, annotation).trim();
      api.FPDFAnnot_GetRect(annotation, scratch);
      const [left, top, right, bottom] = pdfium.floats();
      const box = { left, right, top: Math.max(top, bottom), bottom: Math.min(top, bottom) };
      if (value && !placeOnLine(lines, box, value)) {
        const name =
          pdfium.text((pointer, length) =>
            api.FPDFAnnot_GetFormFieldAlternateName(form, annotation, pointer, length),
          ) ||
          pdfium.text((pointer, length) => api.FPDFAnnot_GetFormFieldName(form, annotation, pointer, length));
        notes.push(name ? `${name}: ${value}` : value);
      }
    } else if (kind !== LINK && kind !== POPUP) {
      const text = pdfium.text((pointer, length) =>
        api.FPDFAnnot_GetStringValue(annotation, 'Contents', pointer, length),
      );
      if (text.trim()) notes.push(kind === FREE_TEXT ? text : `Comment: ${text}`);
    }
    api.FPDFPage_CloseAnnot(annotation);
  }
  return notes;
}
