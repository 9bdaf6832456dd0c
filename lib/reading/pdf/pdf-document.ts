import { LIMITS } from '@/lib/platform/config/limits';
import { damaged, PASSWORD_PROTECTED, UnreadableFile, type GreyImage } from '@/lib/reading/blocks/document';
import { OCR_PIXELS, tooManyPixels } from '@/lib/reading/pictures/scan-size';
import { readAnnotations } from './annotations';
import { readGlyphs } from './glyphs';
import type { Line } from './line';
import type { Pdfium } from './pdfium';

// From PDFium's fpdfview.h, fpdf_edit.h and fpdf_formfill.h.
const [NEEDS_PASSWORD, UNKNOWN_SECURITY] = [4, 5];
const [IMAGE_OBJECT, FORM_OBJECT] = [3, 5];
const GREY_BITMAP = 1;
const FULL_XFA_FORM = 2;
const FILE_ANNOTATION = 17;
const WHITE = 0xffffffff;

const OCR_DOTS_PER_POINT = 300 / 72;

export interface PdfPage {
  lines: Line[];
  garbled: boolean;
  notes: string[];
  /** Nothing at all is drawn on it. */
  blank: boolean;
  /** Pictures cover most of it. */
  pictured: boolean;
  upright: boolean;
}

export interface PdfAttachment {
  name: string;
  load(): Buffer;
}

/** An open PDF. Pages count from 0. */
export class PdfDocument {
  private readonly bytes: number;
  private readonly handle: number;
  private readonly formInfo: number;
  private readonly form: number;
  readonly attachments: PdfAttachment[] = [];

  constructor(
    private readonly pdfium: Pdfium,
    bytes: Buffer,
  ) {
    const { api } = pdfium;
    this.bytes = pdfium.allocate(bytes.length);
    pdfium.memory.set(bytes, this.bytes);
    this.handle = api.FPDF_LoadMemDocument(this.bytes, bytes.length, '');
    if (!this.handle) {
      const locked = [NEEDS_PASSWORD, UNKNOWN_SECURITY].includes(api.FPDF_GetLastError());
      pdfium.free(this.bytes);
      if (locked) throw new UnreadableFile(PASSWORD_PROTECTED);
      damaged();
    }
    this.formInfo = api.PDFiumExt_OpenFormFillInfo();
    this.form = api.PDFiumExt_InitFormFillEnvironment(this.handle, this.formInfo);
    for (
      let index = 0;
      index < api.FPDFDoc_GetAttachmentCount(this.handle) && index <= LIMITS.unpackedEntries;
      index++
    )
      this.noteAttachment(api.FPDFDoc_GetAttachment(this.handle, index));
  }

  get pageCount(): number {
    return this.pdfium.api.FPDF_GetPageCount(this.handle);
  }

  /** Such a form is drawn by a program inside the file, and its pages only ask for Adobe Reader. */
  get isDynamicForm(): boolean {
    return this.pdfium.api.FPDF_GetFormType(this.handle) === FULL_XFA_FORM;
  }

  /** Undefined for a page that is damaged. Files that are pinned to the page join `attachments`. */
  readPage(index: number): PdfPage | undefined {
    const { pdfium } = this;
    const { api } = pdfium;
    return this.withPage(index, (page) => {
      const { lines, garbled } = readGlyphs(pdfium, page);
      for (let at = 0; at < api.FPDFPage_GetAnnotCount(page); at++) {
        const annotation = api.FPDFPage_GetAnnot(page, at);
        if (api.FPDFAnnot_GetSubtype(annotation) === FILE_ANNOTATION)
          this.noteAttachment(api.FPDFAnnot_GetFileAttachment(annotation));
        api.FPDFPage_CloseAnnot(annotation);
      }
      const covered = this.pictures(page).reduce((sum, { area }) => sum + area, 0);
      return {
        lines,
        garbled,
        notes: readAnnotations(pdfium, this.form, page, lines),
        upright: api.FPDF_GetPageHeightF(page) > api.FPDF_GetPageWidthF(page),
        blank: api.FPDFPage_CountObjects(page) === 0,
        pictured: covered > (api.FPDF_GetPageWidthF(page) * api.FPDF_GetPageHeightF(page)) / 2,
      };
    });
  }

  render(index: number): GreyImage {
    const { api } = this.pdfium;
    const image = this.withPage(index, (page) => {
      if (this.pictures(page).some(({ pixels }) => pixels > LIMITS.imagePixels))
        throw new UnreadableFile(tooManyPixels);
      const [across, down] = [api.FPDF_GetPageWidthF(page), api.FPDF_GetPageHeightF(page)];
      const scale = Math.min(OCR_DOTS_PER_POINT, Math.sqrt(OCR_PIXELS / (across * down)));
      // A row's length in memory is a multiple of four.
      const [width, height] = [4 * Math.ceil((across * scale) / 4), Math.ceil(down * scale)];
      const bitmap = api.FPDFBitmap_CreateEx(width, height, GREY_BITMAP, 0, 0);
      if (!bitmap) return undefined;
      api.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
      api.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, 0);
      const start = api.FPDFBitmap_GetBuffer(bitmap);
      const pixels = this.pdfium.memory.slice(start, start + width * height);
      api.FPDFBitmap_Destroy(bitmap);
      return { width, height, pixels };
    });
    if (!image) damaged();
    return image;
  }

  close(): void {
    const { api } = this.pdfium;
    api.PDFiumExt_ExitFormFillEnvironment(this.form);
    api.PDFiumExt_CloseFormFillInfo(this.formInfo);
    api.FPDF_CloseDocument(this.handle);
    this.pdfium.free(this.bytes);
  }

  private withPage<T>(index: number, work: (page: number) => T): T | undefined {
    const page = this.pdfium.api.FPDF_LoadPage(this.handle, index);
    if (!page) return undefined;
    try {
      return work(page);
    } finally {
      this.pdfium.api.FPDF_ClosePage(page);
    }
  }

  /** A page that was stamped or signed often has its scan inside a form object, so those that hold a picture count too. */
  private pictures(page: number): { area: number; pixels: number }[] {
    const { api, scratch } = this.pdfium;
    const pixelsOf = (object: number): number => {
      const type = api.FPDFPageObj_GetType(object);
      if (type === IMAGE_OBJECT && api.FPDFImageObj_GetImagePixelSize(object, scratch, scratch + 4))
        return (
          (api.pdfium.getValue(scratch, 'i32') as number) *
          (api.pdfium.getValue(scratch + 4, 'i32') as number)
        );
      let most = 0;
      for (let at = type === FORM_OBJECT ? api.FPDFFormObj_CountObjects(object) : 0; at-- > 0;)
        most = Math.max(most, pixelsOf(api.FPDFFormObj_GetObject(object, at)));
      return most;
    };
    const found = [];
    for (let at = api.FPDFPage_CountObjects(page); at-- > 0;) {
      const object = api.FPDFPage_GetObject(page, at);
      const pixels = pixelsOf(object);
      if (pixels === 0 || !api.FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12))
        continue;
      const [left, bottom, right, top] = this.pdfium.floats();
      found.push({ area: (right - left) * (top - bottom), pixels });
    }
    return found;
  }

  private noteAttachment(attachment: number): void {
    const { pdfium } = this;
    const { api, scratch } = pdfium;
    if (!attachment) return;
    const fill = (pointer: number, length: number): number =>
      api.FPDFAttachment_GetFile(attachment, pointer, length, scratch)
        ? (api.pdfium.getValue(scratch, 'i32') as number)
        : 0;
    this.attachments.push({
      name: pdfium.text((pointer, length) => api.FPDFAttachment_GetName(attachment, pointer, length)),
      load: () => pdfium.bytes(fill),
    });
  }
}
