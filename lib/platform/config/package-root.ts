import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout or installed package, found from wherever this code was bundled to. */
export function packageRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(/* turbopackIgnore: true */ folder, 'prisma', 'migrations'))) {
    if (folder === dirname(folder))
      throw new Error('The prisma/migrations folder is missing from the installation.');
    folder = dirname(folder);
  }
  return folder;
}
