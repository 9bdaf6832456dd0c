import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { prepareBrowser } from './programs.mjs';
import { prepareServer } from './prepare.mjs';
import { root } from './steps.mjs';
import { runPlaywright, runVitest } from './test-runners.mjs';

const MAIN_JOB = 'main-job.spec';

const args = process.argv.slice(2);
const named = args.filter((arg) => arg !== '--full');
const withBrowser = () => ({ CHROMIUM_PATH: prepareBrowser(), KEEP_FOR_SCAN: '1' });

await prepareServer();
if (named.some((arg) => arg.startsWith('e2e'))) runPlaywright('named', withBrowser(), named);
else if (named.length > 0) runVitest(['unit', 'quick', 'full'], {}, named);
else if (args.includes('--full')) {
  const env = withBrowser();
  runVitest(['full'], env);
  runPlaywright('full', env, ['--grep-invert', MAIN_JOB]);
  // The scan comes last, since it reads what the other tests' servers logged and stored, those of `npm test` included.
  runVitest(['scan'], env);
} else {
  const env = withBrowser();
  rmSync(join(root, 'test-results'), { recursive: true, force: true });
  runVitest(['unit', 'quick'], env);
  runPlaywright('quick', env, [MAIN_JOB]);
}
