import { bundle, bundleDist } from './bundle.mjs';
import { generate } from './generate.mjs';
import { isFresh, run, whenStale } from './steps.mjs';

const SOURCES = ['package.json', 'package-lock.json', 'tsconfig.json', 'prisma', 'lib', 'app'];
const COMMAND_SOURCES = [...SOURCES, 'cli', 'scripts'];

/**
 * Builds the `mnemosyne` command for anything but `serve`. A server may be running from `dist`, so that is never written.
 * @returns {Promise<string>} The command's file.
 */
export async function prepareCommand() {
  await generate();
  if (isFresh('dist/.built', COMMAND_SOURCES)) return 'dist/mnemosyne.js';
  await whenStale('.dev/cli/.built', COMMAND_SOURCES, () => bundle('.dev/cli', { mnemosyne: 'cli/main.ts' }));
  return '.dev/cli/mnemosyne.js';
}

/**
 * Installs and builds whatever `mnemosyne serve` lacks.
 * @returns {Promise<string>} The command's file.
 */
export async function prepareServer() {
  await generate();
  await whenStale('dist/.built', COMMAND_SOURCES, bundleDist);
  await whenStale(
    '.next/.built',
    [...SOURCES, 'components', 'instrumentation.tsx', 'next.config.mjs'],
    () => {
      console.error('Building the console…');
      run(process.execPath, ['node_modules/next/dist/bin/next', 'build'], {
        env: { NODE_ENV: 'production' },
        stdio: ['ignore', 'ignore', 2],
      });
    },
  );
  return 'dist/mnemosyne.js';
}
