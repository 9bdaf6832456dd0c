// The entry point of the server under `npm run dev`. scripts/dev.mjs starts it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { runProgram } from '@/cli/run-program';
import { packageRoot } from '@/lib/platform/config/package-root';
import type { RouteModules } from '@/lib/server/dispatch/router';
import { serve } from '@/lib/server/start/serve';
import { seed } from './seed';
import { developmentSettings } from './settings';

/** Next.js runs the handlers. These copies only say which paths and methods there are, and describe them for OpenAPI. */
async function loadRoutes(): Promise<RouteModules> {
  const url = `${pathToFileURL(join(packageRoot(), '.dev', 'routes', 'routes.js'))}?${Date.now()}`;
  const { routeModules } = (await import(url)) as { routeModules: RouteModules };
  // A file that has just been created exports nothing yet.
  return Object.fromEntries(Object.entries(routeModules).filter(([, each]) => Object.keys(each).length > 0));
}

process.setSourceMapsEnabled(true);
process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));

await runProgram(async () => {
  const { values } = parseArgs({ options: { host: { type: 'string' }, port: { type: 'string' } } });
  const settings = developmentSettings(values);
  console.error(`The development data is in ${settings.dataDir}`);
  const first = await loadRoutes();
  await serve(
    settings,
    (use) => {
      use(first);
      process.on('message', () => void loadRoutes().then(use));
    },
    seed,
  );
});
