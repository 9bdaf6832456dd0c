import type { Block, ReadContext } from '@/lib/reading/blocks/document';
import type { PackedFile } from './zip-archive';

/** Folders, and what operating systems and version control leave in them. */
const CLUTTER = /\/$|(^|\/)(__MACOSX\/|\.git\/|\._|~\$|(\.DS_Store|Thumbs\.db|desktop\.ini)$)/;
const SYMBOLIC_LINK = 0xa;

export async function readZip({ zip }: PackedFile, context: ReadContext): Promise<Block[]> {
  const files = [];
  for (const each of zip.entries) {
    const { name, entry } = each;
    if (CLUTTER.test(name) || entry.uncompressedSize === 0) continue;
    if (entry.externalFileAttributes >>> 28 === SYMBOLIC_LINK) context.warn(`the link ${name} was skipped`);
    else
      files.push(await context.readInner({ name, noun: 'file', counted: true, load: () => zip.read(each) }));
  }
  return files.flat();
}
