// A label is a term that every chunk of an item has, so that a filter works like a word, and on sealed content too.
// No word gives a term that starts with "#".

const foldersOf = (path: string): string[] =>
  path
    .normalize('NFC')
    .split(/[/\\]/)
    .filter((name) => name !== '' && name !== '.');

export const kindLabel = (kind: string): string => `#kind ${kind}`;
export const tagLabel = (tag: string): string => `#tag ${tag.normalize('NFC').trim().toLowerCase()}`;
/** By its name's key and not its uid, which changes when two libraries' collections become one. */
export const collectionLabel = (nameKey: string): string => `#collection ${nameKey}`;

/** Undefined for the top folder, which holds everything. */
export function folderLabel(path: string): string | undefined {
  const folders = foldersOf(path);
  return folders.length > 0 ? `#folder ${folders.join('/')}` : undefined;
}

interface Labelled {
  kind: string;
  sourceRef: string;
  tags: readonly string[];
  collectionKey: string | null;
}

export function labelsOf({ kind, sourceRef, tags, collectionKey }: Labelled): string[] {
  const folders = foldersOf(sourceRef);
  return [
    kindLabel(kind),
    ...new Set(tags.map(tagLabel)),
    ...folders.flatMap((_, index) => folderLabel(folders.slice(0, index + 1).join('/')) ?? []),
    ...(collectionKey ? [collectionLabel(collectionKey)] : []),
  ];
}
