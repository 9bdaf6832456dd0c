import type { Location } from '@/lib/knowledge/formats/document';

/** Where a chunk stands in its file, for people. */
export function citation({ heading, page, slide, sheet }: Location): string {
  return [page && `Page ${page}`, slide && `Slide ${slide}`, sheet && `Sheet ${sheet}`, heading]
    .filter(Boolean)
    .join(' · ');
}
