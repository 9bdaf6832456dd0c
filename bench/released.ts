import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { packageRoot } from '@/lib/platform/config/package-root';

const COMMITS = { '0.1.0': 'd0fa5d3', '0.2.0': 'f75924e' };

/** Builds a release from git's history, once, in the user's cache folder. Gives the path of its command. */
export function releasedBuild(version: keyof typeof COMMITS): string {
  const folder = join(envPaths('mnemosyne', { suffix: '' }).cache, `release-${COMMITS[version]}`);
  const stamp = join(folder, '.ready');
  if (!existsSync(stamp)) {
    mkdirSync(folder, { recursive: true });
    const input = execFileSync('git', ['archive', COMMITS[version]], {
      cwd: packageRoot(),
      maxBuffer: Infinity,
    });
    execFileSync('tar', ['-x'], { cwd: folder, input });
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder, stdio: ['ignore', 2, 2] });
    writeFileSync(stamp, '');
  }
  return join(folder, 'dist', 'mnemosyne.js');
}
