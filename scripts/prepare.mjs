import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleCommand } from './bundle.mjs';
import { installPackages, listFiles, root, run, whenStale } from './steps.mjs';

const SOURCES = ['package-lock.json', 'tsconfig.json', 'prisma', 'lib', 'app'];

/**
 * Lists every route.ts for `serve`, which calls the handlers without passing through Next.js.
 * next-auth's route needs Next.js, which builds only .tsx files, so that one is a route.tsx.
 * @returns {void}
 */
function writeRouteTable() {
  const folders = listFiles('app')
    .filter((file) => file.endsWith('/route.ts'))
    .map((file) => file.slice('app'.length, -'/route.ts'.length));
  const lines = [
    ...folders.map((folder, index) => `import * as route${index} from '@/app${folder}/route';`),
    'export const routeModules = {',
    ...folders.map((folder, index) => `  '${folder.replace(/\[(\w+)\]/g, '{$1}')}': route${index},`),
    '};',
  ];
  writeFileSync(join(root, 'cli/routes.generated.ts'), lines.join('\n'));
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
 * Next.js reaches each package that it does not bundle through a link with a hashed name, and npm packs no links.
 * @returns {void}
 */
function nameExternalsPlainly() {
  const links = join(root, '.next/node_modules');
  const hashed = new RegExp(
    `(${readdirSync(links)
      .map((name) => name.replace(/-\w{16}$/, ''))
      .join('|')})-[0-9a-f]{16}(?=["/])`,
    'g',
  );
  for (const file of listFiles('.next/server').filter((name) => name.endsWith('.js'))) {
    const code = readFileSync(join(root, file), 'utf8');
    if (code.search(hashed) >= 0) writeFileSync(join(root, file), code.replace(hashed, '$1'));
  }
  rmSync(links, { recursive: true });
}

/**
 * Installs and builds whatever the `mnemosyne` command lacks.
 * @returns {Promise<void>}
 */
export async function prepareCommand() {
  await installPackages('.');
  await whenStale('lib/platform/generated/.built', ['package-lock.json', 'prisma/schema.prisma'], () =>
    run(process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints']),
  );
  await whenStale('dist/.built', [...SOURCES, 'cli', 'scripts'], async () => {
    writeRouteTable();
    await compileKernel();
    await bundleCommand();
  });
}

/**
 * Installs and builds whatever `mnemosyne serve` lacks.
 * @returns {Promise<void>}
 */
export async function prepareServer() {
  await prepareCommand();
  await whenStale('.next/.built', [...SOURCES, 'components', 'instrumentation.tsx', 'next.config.ts'], () => {
    console.error('Building the console…');
    run(process.execPath, ['node_modules/next/dist/bin/next', 'build'], {
      env: { NODE_ENV: 'production' },
      stdio: ['ignore', 'ignore', 2],
    });
    nameExternalsPlainly();
  });
}
