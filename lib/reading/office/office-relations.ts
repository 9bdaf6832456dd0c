import { posix } from 'node:path';
import type { ZipArchive } from '@/lib/reading/containers/zip-archive';

export interface Relation {
  type: string;
  /** A part's name, or an address outside the file. */
  target: string;
  external: boolean;
}

/** What one part of a DOCX, XLSX or PPTX refers to, by id (ECMA-376, part 2). */
export class Relations extends Map<string | undefined, Relation> {
  /** The package's own relations are those of the part ''. */
  static async of(zip: ZipArchive, part: string): Promise<Relations> {
    const folder = posix.dirname(part);
    const relations = new Relations();
    for (const { attributes } of await zip.all(
      posix.join(folder, '_rels', `${posix.basename(part)}.rels`),
      'Relationship',
    )) {
      const { Id = '', Type = '', Target = '', TargetMode } = attributes;
      const external = TargetMode === 'External';
      const target = external ? Target : posix.resolve('/', folder, Target).slice(1);
      relations.set(Id, { type: posix.basename(Type), target, external });
    }
    return relations;
  }

  parts(...types: string[]): string[] {
    return [...this.values()]
      .filter(({ type, external }) => !external && types.includes(type))
      .map(({ target }) => target);
  }
}
