import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { prepareBrowser } from './programs.mjs';
import { prepareServer } from './prepare.mjs';
import { root } from './steps.mjs';
import { runPlaywright, runVitest } from './test-runners.mjs';

await prepareServer();
const env = { CHROMIUM_PATH: prepareBrowser(), KEEP_FOR_SCAN: '1' };
rmSync(join(root, 'test-results'), { recursive: true, force: true });
runVitest(['unit', 'api'], env);
runVitest(['guarantees'], env);
runPlaywright(env);
// The scan comes last, since it reads what the other tests' servers logged and stored.
runVitest(['scan'], env);
