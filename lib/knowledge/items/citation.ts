import type { Location } from '@/lib/reading/blocks/document';

/** Where a chunk stands in its file, for people. */
export function citation({ file, heading, page, slide, sheet }: Location): string {
  return [file, page && `Page ${page}`, slide && `Slide ${slide}`, sheet && `Sheet ${sheet}`, heading]
    .filter(Boolean)
    .join(' · ');
}

/** The console's page for an item, which marks the chunk if one is given. */
export function itemPath(libraryUid: string, itemUid: string, chunkUid?: string): string {
  return `/libraries/${libraryUid}/items/${itemUid}${chunkUid ? `?passage=${chunkUid}` : ''}`;
}
