import { prepareCommand, prepareServer } from './prepare.mjs';

// npm passes a signal only to the shell between it and us, and some shells then end without passing it on.
if (process.env.npm_lifecycle_event === 'start') {
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGTERM'), 500).unref();
}

await (process.argv[2] === 'serve' ? prepareServer() : prepareCommand());
// The command runs in this process, so signals and the exit code need no forwarding.
await import(new URL('../dist/mnemosyne.js', import.meta.url).href);
