import { prepareCommand, prepareServer } from './prepare.mjs';
import { stopWithParent } from './steps.mjs';

if (process.env.npm_lifecycle_event === 'start') stopWithParent();
const command = await (process.argv[2] === 'serve' ? prepareServer() : prepareCommand());
// The command runs in this process, so signals and the exit code need no forwarding.
await import(new URL(`../${command}`, import.meta.url).href);
