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

/** Under `npm run dev`. The `mnemosyne` command always serves in production mode. */
export const isDevelopment = (): boolean => process.env.NODE_ENV === 'development';

/** The bundle of a child process. The development server has its own, and leaves `dist` to `npm start`. */
export function builtFile(name: string): string {
  return join(/* turbopackIgnore: true */ packageRoot(), isDevelopment() ? '.dev/server' : 'dist', name);
}
