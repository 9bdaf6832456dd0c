// Next.js reloads pages and routes by itself. This script watches what it does not run: it tells the server when the
// list of routes changes, and starts the server again when its own code does, such as a job's or a reader's.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundleOptions, CHILD_PROCESSES } from './bundle.mjs';
import { generate, routeTable } from './generate.mjs';
import { root, stopWithParent } from './steps.mjs';

const SERVER_ENTRIES = { serve: 'dev/serve.ts', ...CHILD_PROCESSES };

/** @type {import('node:child_process').ChildProcess | undefined} */
let server;
let stopping = false;

/** @returns {Promise<void>} */
async function stopServer() {
  const running = server;
  server = undefined;
  if (running?.kill()) await once(running, 'exit');
}

/**
 * @param {boolean} isFirst A first start that fails has bad settings or a taken port, which no edit will mend.
 * @returns {void}
 */
function startServer(isFirst) {
  if (stopping) return;
  const env = /** @type {const} */ ({ ...process.env, NODE_ENV: 'development' });
  const started = fork(join(root, '.dev/server/serve.js'), process.argv.slice(2), { env });
  server = started.once('exit', (code) => {
    if (server !== started) return;
    if (isFirst || code === 0) process.exit(code ?? 1);
    console.error('The server has stopped. It will start again when its code changes.');
  });
}

/**
 * Bundles now and after every change. A build that fails prints why, and changes nothing.
 * @param {string} outdir
 * @param {Record<string, string>} entries
 * @param {(isFirst: boolean) => unknown} onChange
 * @returns {Promise<void>} When the first build has succeeded.
 */
async function watch(outdir, entries, onChange) {
  const { context } = await import('esbuild');
  rmSync(join(root, outdir), { recursive: true, force: true });
  let earlier = '';
  await new Promise((resolve, reject) => {
    /** @type {import('esbuild').Plugin['setup']} */
    const setup = (build) => {
      build.onLoad({ filter: /routes\.generated\.ts$/ }, () => ({
        contents: routeTable(),
        watchDirs: ['', ...readdirSync(join(root, 'app'), { recursive: true, encoding: 'utf8' })].map(
          (path) => join(root, 'app', path),
        ),
      }));
      build.onEnd(async ({ errors }) => {
        if (errors.length > 0) return;
        // An entry names its shared files by their content, so it changes whenever they do.
        const built = Object.keys(entries)
          .map((name) => readFileSync(join(root, outdir, `${name}.js`), 'utf8'))
          .join();
        if (built !== earlier) resolve(await onChange(earlier === ''));
        earlier = built;
      });
    };
    context({ ...bundleOptions(outdir, entries), plugins: [{ name: 'dev', setup }] })
      .then((builder) => builder.watch())
      .catch(reject);
  });
}

stopWithParent();
await generate();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
  process.on(signal, () => {
    if (!stopping) void stopServer().then(() => process.exit());
    stopping = true;
  });

await watch(
  '.dev/routes',
  { routes: 'cli/routes.generated.ts' },
  () => server?.connected && server.send('routes'),
);
await watch('.dev/server', SERVER_ENTRIES, async (isFirst) => {
  if (!isFirst) console.error("The server's own code has changed, so it is starting again…");
  await stopServer();
  startServer(isFirst);
});
