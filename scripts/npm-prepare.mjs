// npm runs this before it packs, which it also does to install from git, and after it installs a checkout's own packages.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { prepareServer } from './prepare.mjs';
import { root, whenStale } from './steps.mjs';

const {
  npm_command: command = '',
  npm_config_local_prefix: project = '',
  npm_config_global: isGlobal,
} = process.env;
const installsHere =
  /^(ci|install|update|uninstall)$/.test(command) &&
  resolve(project) === resolve(root) &&
  isGlobal !== 'true';

if (!installsHere) await prepareServer();
// npm has just installed everything, so the first build need not do that again.
else if (existsSync(join(root, 'node_modules/esbuild')))
  await whenStale('node_modules/.installed', ['./package-lock.json'], () => {});
