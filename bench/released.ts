import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { packageRoot } from '@/lib/platform/config/package-root';

const FIRST_RELEASE = 'd0fa5d3';

/** Builds the first release from git's history, once, in the user's cache folder. Gives the path of its command. */
export function releasedBuild(): string {
  const folder = join(envPaths('mnemosyne', { suffix: '' }).cache, `release-${FIRST_RELEASE}`);
  const stamp = join(folder, '.ready');
  if (!existsSync(stamp)) {
    mkdirSync(folder, { recursive: true });
    const input = execFileSync('git', ['archive', FIRST_RELEASE], {
      cwd: packageRoot(),
      maxBuffer: Infinity,
    });
    execFileSync('tar', ['-x'], { cwd: folder, input });
    execFileSync(process.execPath, ['scripts/build.mjs'], { cwd: folder, stdio: ['ignore', 2, 2] });
    writeFileSync(stamp, '');
  }
  return join(folder, 'dist', 'mnemosyne.js');
}
