import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './steps.mjs';

/**
 * @param {string} outdir It is emptied first.
 * @param {import('esbuild').BuildOptions} options
 * @returns {Promise<string[]>} The files that went in.
 */
export async function bundle(outdir, options) {
  const { build } = await import('esbuild');
  rmSync(join(root, outdir), { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: root,
    outdir,
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    ...options,
    metafile: true,
  });
  return Object.keys(metafile.inputs);
}

/**
 * @param {string} folder A package's folder.
 * @returns {string}
 */
function licenceOf(folder) {
  const read = (/** @type {string} */ name) => readFileSync(join(root, folder, name), 'utf8');
  const { name, version, license = 'see below' } = JSON.parse(read('package.json'));
  const texts = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  return [`==== ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
}

/**
 * Node loads one file much faster than the thousands in node_modules, so every package that can be is bundled.
 * The others, which are the `dependencies`, have files or native code of their own, or are shared with the console.
 * @returns {Promise<void>}
 */
export async function bundleCommand() {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const inputs = await bundle('dist', {
    entryPoints: {
      mnemosyne: 'cli/main.ts',
      extractor: 'lib/knowledge/reader-process/extractor-process.ts',
      model: 'lib/index/embedding/model-process.ts',
    },
    external: Object.keys(dependencies),
    // Bundled CommonJS packages need this to load Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  writeFileSync(join(root, 'dist/LICENSES.txt'), [...folders].sort().map(licenceOf).join('\n\n'));
}
