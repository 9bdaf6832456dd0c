// onnxruntime-node's install script downloads hundreds of megabytes of GPU libraries, which the server never uses, and a
// package cannot set the flag that stops it. npm runs every "preinstall" before that script, so this one empties it.
// In a checkout npm runs this too late, so there the lockfile does not mark that package as having a script.
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

let script;
try {
  script = createRequire(import.meta.url).resolve('onnxruntime-node/script/install.js');
} catch {
  // It is not installed yet, so there is nothing to stop.
}
if (script && !process.env.ONNXRUNTIME_NODE_INSTALL) {
  // It may be a link to a copy that other projects share.
  rmSync(script);
  writeFileSync(script, '');
}
