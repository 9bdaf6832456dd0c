import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './steps.mjs';

export const CHILD_PROCESSES = {
  extractor: 'lib/knowledge/reader-process/extractor-process.ts',
  model: 'lib/index/embedding/model-process.ts',
};

/**
 * Node loads one file much faster than the thousands in node_modules, so every package that can be is bundled.
 * The others, which are the `dependencies`, have files or native code of their own, or are shared with the console.
 * @param {string} outdir
 * @param {Record<string, string>} entryPoints
 * @returns {import('esbuild').BuildOptions & { metafile: true }}
 */
export function bundleOptions(outdir, entryPoints) {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return {
    absWorkingDir: root,
    outdir,
    entryPoints,
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    // A logged error is traced to its source through these.
    sourcemap: 'external',
    sourcesContent: false,
    metafile: true,
    external: Object.keys(dependencies),
    // Bundled CommonJS packages need this to load Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  };
}

/**
 * Shared code goes in files that are named for their content, so a program that is running from `outdir` keeps its own.
 * @param {string} outdir
 * @param {Record<string, string>} entryPoints
 * @param {import('esbuild').BuildOptions} [options]
 * @returns {Promise<string[]>} The files that went in.
 */
export async function bundle(outdir, entryPoints, options = {}) {
  const { build } = await import('esbuild');
  const { metafile } = await build({ ...bundleOptions(outdir, entryPoints), ...options, metafile: true });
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
 * Builds `dist` anew, as it is packed.
 * @returns {Promise<void>}
 */
export async function bundleDist() {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const inputs = await bundle('dist', { mnemosyne: 'cli/main.ts', ...CHILD_PROCESSES });
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  writeFileSync(join(root, 'dist/LICENSES.txt'), [...folders].sort().map(licenceOf).join('\n\n'));
}
