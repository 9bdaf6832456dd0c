// The character formatting of a DOC file ([MS-DOC] 2.9.33 and 2.6.1), which is kept in pages of 512 bytes.
const PAGE = 512;
const [DELETED, BOLD, ITALIC, STRUCK, POSITION] = [0x0800, 0x0835, 0x0836, 0x0837, 0x2a48];
/** By the top three bits of a property's code. One of the size -1 gives its own. */
const OPERAND_BYTES = [1, 1, 2, 4, 2, 2, -1, 3];

/** Where each property of a run starts. Undefined unless they are all of characters and fill the run's record exactly. */
function propertiesOf(page: Buffer, record: number): number[] | undefined {
  const end = record + 1 + (page[record] as number);
  const found = [];
  let at = record + 1;
  while (at + 2 < end && end < PAGE) {
    const code = page.readUInt16LE(at);
    if (((code >> 10) & 7) !== 2) return undefined;
    found.push(at);
    const size = OPERAND_BYTES[code >> 13] as number;
    at += 2 + (size < 0 ? 1 + (page[at + 2] as number) : size);
  }
  return at === end ? found : undefined;
}

/** The records of a page of character formatting. Any other page has none. */
function recordsOf(page: Buffer): [record: number, properties: number[]][] {
  const runs = page[PAGE - 1] as number;
  if (runs < 1 || runs > 101) return [];
  for (let run = 0; run < runs; run++)
    if (page.readUInt32LE(4 * run) >= page.readUInt32LE(4 * run + 4)) return [];
  const records: [number, number[]][] = [];
  for (const half of new Set(page.subarray(4 * runs + 4, 5 * runs + 4))) {
    const properties = half === 0 ? [] : 2 * half >= 5 * runs + 4 ? propertiesOf(page, 2 * half) : undefined;
    if (!properties) return [];
    if (half > 0) records.push([2 * half, properties]);
  }
  return records;
}

/**
 * The library reports bold, italic and struck text, but not raised or deleted text. This gives a copy of the file in
 * which a run is struck only if it is raised, and is struck, bold and italic only if it is deleted.
 */
export function restyled(bytes: Buffer): { copy: Buffer; hasDeletions: boolean } {
  const copy = Buffer.from(bytes);
  let hasDeletions = false;
  for (let start = PAGE; start + PAGE <= copy.length; start += PAGE) {
    const page = copy.subarray(start, start + PAGE);
    for (const [record, properties] of recordsOf(page)) {
      const isOn = (code: number): boolean =>
        properties.some((at) => page.readUInt16LE(at) === code && ((page[at + 2] as number) & 0x7f) === 1);
      const set = (at: number, code: number, value: number): unknown =>
        page.writeUInt8(value, page.writeUInt16LE(code, at));
      // A deletion also records its author and time, which leaves room for the three.
      if (isOn(DELETED) && (page[record] as number) >= 9) {
        hasDeletions = true;
        page[record] = 9;
        [STRUCK, BOLD, ITALIC].forEach((code, index) => set(record + 1 + 3 * index, code, 1));
        continue;
      }
      const raised = isOn(POSITION);
      for (const at of properties) {
        const code = page.readUInt16LE(at);
        if (raised && code === POSITION) set(at, STRUCK, 1);
        else if (code === STRUCK) set(at, STRUCK, Number(raised));
        else if (raised && code === ITALIC) set(at, ITALIC, 0);
      }
    }
  }
  return { copy, hasDeletions };
}
