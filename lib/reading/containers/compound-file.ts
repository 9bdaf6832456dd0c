// Finds the damage in a compound file ([MS-CFB]) that the libraries would follow until memory runs out.
import { damaged } from '@/lib/reading/blocks/document';

const HEADER = {
  sectorShift: 30,
  directory: 48,
  miniFat: 60,
  moreFatSectors: 68,
  fatSectors: 76,
  bytes: 512,
};
/** Where the header says how many sectors each of these tables takes. */
const COUNTS = { fat: 44, miniFat: 64, moreFatSectors: 72 };
const ENTRY = { type: 66, links: 68, start: 116, bytes: 128 };
const [STREAM, ROOT] = [2, 5];
/** A smaller stream is chained in the mini FAT. */
const MINI_STREAM_CUTOFF = 4096;

interface Chain {
  sectors: number[];
  isRing: boolean;
}

interface Entry {
  type: number | undefined;
  /** The numbers of its two siblings and its child. */
  links: number[];
  start: number | undefined;
  size: number;
}

/** Leaves out those that lie beyond the end. */
function integersAt(bytes: Buffer, offset: number, count: number): number[] {
  const length = offset < 0 ? 0 : Math.min(count, Math.floor((bytes.length - offset) / 4));
  return Array.from({ length }, (_, index) => bytes.readInt32LE(offset + index * 4));
}

/** A negative number marks the end. */
function chainFrom(first: number | undefined, next: (sector: number) => number | undefined): Chain {
  const met = new Set<number>();
  let at = first ?? -1;
  for (; at >= 0 && !met.has(at); at = next(at) ?? -1) met.add(at);
  return { sectors: [...met], isRing: at >= 0 };
}

/** The entries of the directory, the chains of the file's own tables, and a way to follow an entry's chain. */
function layoutOf(bytes: Buffer): { entries: Entry[]; tables: Chain[]; chainOf(entry: Entry): Chain } {
  const sectorBytes = bytes.readUInt16LE(HEADER.sectorShift) === 12 ? 4096 : 512;
  const perSector = sectorBytes / 4;
  const read = (sector: number, from: number, count: number): number[] =>
    sector < 0 ? [] : integersAt(bytes, (sector + 1) * sectorBytes + from * 4, count);
  const chainIn = (table: number[], first: number | undefined): Chain =>
    chainFrom(first, (at) => read(table[Math.floor(at / perSector)] ?? -1, at % perSector, 1)[0]);

  const more = chainFrom(bytes.readInt32LE(HEADER.moreFatSectors), (at) => read(at, perSector - 1, 1)[0]);
  const fat = [
    ...integersAt(bytes, HEADER.fatSectors, (HEADER.bytes - HEADER.fatSectors) / 4),
    ...more.sectors.flatMap((sector) => read(sector, 0, perSector - 1)),
  ];
  const miniFat = chainIn(fat, bytes.readInt32LE(HEADER.miniFat));
  const directory = chainIn(fat, bytes.readInt32LE(HEADER.directory));
  const entries = directory.sectors.flatMap((sector) =>
    Array.from({ length: sectorBytes / ENTRY.bytes }, (_, index): Entry => {
      const offset = (sector + 1) * sectorBytes + index * ENTRY.bytes;
      const [start, size = 0] = integersAt(bytes, offset + ENTRY.start, 2);
      return {
        type: bytes[offset + ENTRY.type],
        links: integersAt(bytes, offset + ENTRY.links, 3),
        start,
        size,
      };
    }),
  );
  return {
    entries,
    // Some writers put 0 in the header for a table that they do not have, so only a table in use counts.
    tables: [
      directory,
      ...(bytes.readInt32LE(COUNTS.miniFat) > 0 ? [miniFat] : []),
      ...(bytes.readInt32LE(COUNTS.moreFatSectors) > 0 ? [more] : []),
    ],
    chainOf: ({ type, start, size }) =>
      chainIn(type === STREAM && size < MINI_STREAM_CUTOFF ? miniFat.sectors : fat, start),
  };
}

/** A node is free once all that link to it are free, which never happens to one in a ring. */
function hasRing(links: number[][]): boolean {
  const linksTo = links.map(() => 0);
  for (const target of links.flat()) linksTo[target] = (linksTo[target] ?? 0) + 1;
  const free = [...links.keys()].filter((node) => linksTo[node] === 0);
  for (const node of free)
    for (const target of links[node] ?? []) {
      linksTo[target] = (linksTo[target] ?? 0) - 1;
      if (linksTo[target] === 0) free.push(target);
    }
  return free.length < links.length;
}

/** What SheetJS cannot take. It does take a link to the root or to the entry itself, which loose writers leave. */
export function directoryHasRing(bytes: Buffer): boolean {
  const { entries } = layoutOf(bytes);
  return hasRing(
    entries.map(({ links }, entry) => links.filter((to) => to > 0 && to < entries.length && to !== entry)),
  );
}

/** What msgreader and word-extractor cannot take: a ring among the entries or in a chain, or a part longer than the file. */
function leadsOnForever(bytes: Buffer): boolean {
  const { entries, tables, chainOf } = layoutOf(bytes);
  const isEndless = (entry: Entry): boolean =>
    entry.type === ROOT
      ? chainOf(entry).isRing
      : entry.type === STREAM && entry.size !== 0 && (entry.size > bytes.length || chainOf(entry).isRing);
  return (
    Object.values(COUNTS).some((offset) => bytes.readInt32LE(offset) * HEADER.bytes > bytes.length) ||
    tables.some(({ isRing }) => isRing) ||
    entries.some(isEndless) ||
    hasRing(
      entries.map(({ type, links }) => (type ? links.filter((to) => to >= 0 && to < entries.length) : [])),
    )
  );
}

export function requireSoundContainer(bytes: Buffer): void {
  if (leadsOnForever(bytes)) damaged();
}
