import mammoth from 'mammoth';
import type { Block } from './document';
import type { OfficePackage } from './office-package';
import { readHtml } from './html';

const OPTIONS = {
  styleMap: ["p[style-name='Title'] => h1:fresh", 'comment-reference => sup'],
  // A picture gives only its description.
  convertImage: mammoth.images.imgElement(async () => ({ src: '' })),
};

async function marginText(office: OfficePackage, main: string): Promise<Block[]> {
  const texts = new Set<string>();
  for (const part of await office.partsOfType(main, 'header', 'footer')) {
    let text = '';
    await office.visit(part, {
      text: (piece, parent) => (text += parent === 't' ? piece : ''),
      close: (name) => (text += name === 'p' || name === 'tab' ? ' ' : ''),
    });
    if (/\p{L}/u.test(text)) texts.add(text.trim());
  }
  return [...texts].map((text) => ({ text }));
}

export async function readDocx(bytes: Buffer, office: OfficePackage, main: string): Promise<Block[]> {
  const { value: html } = await mammoth.convertToHtml({ buffer: bytes }, OPTIONS);
  // Notes come last, and would otherwise be cited under the last heading.
  const withNotes = html.replace(/<(ol><li|dl><dt) id="(footnote|endnote|comment)-/, '<h1>Notes</h1>$&');
  return [...(await marginText(office, main)), ...readHtml(withNotes)];
}
