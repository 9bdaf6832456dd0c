import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { damaged, UnreadableFile, type Block, type ReadContext } from '@/lib/reading/blocks/document';
import { attribute, textOf } from '@/lib/reading/containers/xml-tree';
import type { PackedFile } from '@/lib/reading/containers/zip-archive';
import { decodeText } from '@/lib/reading/text/decode-text';
import { readHtml } from './html';

/** Gives a book's title and authors, and its chapters in reading order. */
export async function readEpub({ zip }: PackedFile, context: ReadContext): Promise<Block[]> {
  const listing = attribute((await zip.all('META-INF/container.xml', 'rootfile'))[0], 'full-path');
  if (!listing) damaged();
  const listed = await zip.all(listing, 'title', 'creator', 'item', 'itemref');
  const named = (...names: string[]): typeof listed => listed.filter(({ name }) => names.includes(name));
  const parts = new Map(
    named('item').map(({ attributes: { id, href = '' } }) => [
      id,
      posix.join(posix.dirname(listing), unescape(href)),
    ]),
  );
  // Fonts are often encrypted in a book that is not.
  const locked = (await zip.all('META-INF/encryption.xml', 'CipherReference')).map(({ attributes }) =>
    unescape(attributes.URI ?? ''),
  );

  let css = '';
  for (const part of parts.values()) if (part.endsWith('.css')) css += await zip.read(part).catch(() => '');

  const blocks: Block[][] = [[{ text: named('title', 'creator').map(textOf).join('\n') }]];
  for (const { attributes } of named('itemref')) {
    const part = parts.get(attributes.idref) ?? attributes.idref ?? '';
    if (locked.includes(part))
      throw new UnreadableFile('The book is encrypted with DRM. Send a copy without it.');
    const chapter = await zip.read(part).then(decodeText, () => undefined);
    if (chapter) blocks.push(readHtml(chapter.text, { whole: true, xhtml: true, css }));
    else context.warn(`the chapter ${part} is missing or damaged`);
  }
  return blocks.flat();
}
