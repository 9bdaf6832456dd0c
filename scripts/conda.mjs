// Installs the programs that Debian lacks, or has too old, from conda-forge.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { root, run } from './steps.mjs';

/**
 * Does nothing if the folder was already given the same packages.
 * @param {string} folder Where they go, in place of what it holds. In the checkout, git ignores `.venv*`.
 * @param {string[]} packages Each as `name==version`, or `name==version=build`.
 * @returns {string} The folder of their programs.
 */
export function installCondaPackages(folder, packages) {
  const [prefix, wanted] = [resolve(root, folder), packages.join(' ')];
  const [programs, stamp] = [join(prefix, 'bin'), join(prefix, '.installed')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return programs;
  if (spawnSync('micromamba', ['--version']).status !== 0)
    throw new Error(
      `This needs ${wanted} from conda-forge. Put micromamba on the PATH to install it, or see CONTRIBUTING.md.`,
    );
  console.error(`Installing ${wanted}…`);
  rmSync(prefix, { recursive: true, force: true });
  run('micromamba', [
    'create',
    '--yes',
    '--quiet',
    '--override-channels',
    '--channel=conda-forge',
    `--prefix=${prefix}`,
    ...packages,
  ]);
  writeFileSync(stamp, wanted);
  return programs;
}
