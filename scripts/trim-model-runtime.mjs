// Keeps onnxruntime-node to what this machine uses.
//
// Its install script downloads hundreds of megabytes of GPU libraries, which the server never uses, and a package cannot
// set the flag that stops it. npm runs every "preinstall" before that script, so this one empties it.
// In a checkout npm runs this too late, so there the lockfile does not mark that package as having a script.
//
// It also comes with the binaries of every system, and those of the other systems take 250 MB.
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/**
 * @param {string} folder
 * @param {string[]} path What to keep in it, level by level. A folder that lacks it is left whole.
 * @returns {void}
 */
function keepOnly(folder, [kept, ...below]) {
  if (!kept || !existsSync(join(folder, kept))) return;
  for (const name of readdirSync(folder)) if (name !== kept) rmSync(join(folder, name), { recursive: true });
  keepOnly(join(folder, kept), below);
}

let script;
try {
  script = createRequire(import.meta.url).resolve('onnxruntime-node/script/install.js');
} catch {
  // It is not installed yet, so there is nothing to trim.
}
if (script) keepOnly(join(script, '../../bin/napi-v6'), [process.platform, process.arch]);
if (script && !process.env.ONNXRUNTIME_NODE_INSTALL) {
  // It may be a link to a copy that other projects share.
  rmSync(script);
  writeFileSync(script, '');
}
