import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages, listFiles, root, run, whenStale } from './steps.mjs';

const ROUTE_TABLE = 'cli/routes.generated.ts';

/**
 * Lists every route.ts for `serve`, which calls the handlers without passing through Next.js.
 * next-auth's route needs Next.js, which builds only .tsx files, so that one is a route.tsx.
 * @returns {string}
 */
export function routeTable() {
  const folders = listFiles('app')
    .filter((file) => file.endsWith('/route.ts'))
    .map((file) => file.slice('app'.length, -'/route.ts'.length));
  const lines = [
    ...folders.map((folder, index) => `import * as route${index} from '@/app${folder}/route';`),
    'export const routeModules = {',
    ...folders.map((folder, index) => `  '${folder.replace(/\[(\w+)\]/g, '{$1}')}': route${index},`),
    '};',
  ];
  return lines.join('\n');
}

/**
 * Compiles the one piece of WebAssembly, and writes it as a module that any bundler can take.
 * @returns {Promise<void>}
 */
async function compileKernel() {
  const path = join(root, 'lib/index/vectors/hamming');
  const wabt = await (await import('wabt')).default();
  const { buffer } = wabt.parseWat('hamming.wat', readFileSync(`${path}.wat`, 'utf8')).toBinary({});
  writeFileSync(`${path}.generated.ts`, `export const KERNEL = Uint8Array.of(${buffer.join()});\n`);
}

/**
 * Installs the packages, and writes the files that the source imports and git does not keep.
 * @returns {Promise<void>}
 */
export async function generate() {
  await installPackages('.');
  await whenStale(
    'lib/platform/generated/.built',
    ['package-lock.json', 'prisma/schema.prisma', 'lib/index/vectors/hamming.wat'],
    async () => {
      run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints']);
      await compileKernel();
    },
  );
  const path = join(root, ROUTE_TABLE);
  if (!existsSync(path) || readFileSync(path, 'utf8') !== routeTable()) writeFileSync(path, routeTable());
}
