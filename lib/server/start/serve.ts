import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { flushLastUsed } from '@/lib/access/credentials/last-used';
import { checkOpenModeBind } from '@/lib/access/credentials/open-mode';
import { ensureLocalUser } from '@/lib/accounts/users/ensure-local-user';
import { prepareFirstAdmin } from '@/lib/accounts/users/setup';
import { modelKeeper, openEmbedder } from '@/lib/index/entry/model';
import { runIngest } from '@/lib/knowledge/ingest/run-ingest';
import { queueDepth } from '@/lib/knowledge/jobs/queue';
import { startWorker } from '@/lib/knowledge/jobs/worker';
import { runConsolidation } from '@/lib/knowledge/memories/consolidate';
import { embedBacklog } from '@/lib/knowledge/upkeep/embed-backlog';
import { keepIndex } from '@/lib/knowledge/upkeep/keep-index';
import { encryptStoredContent } from '@/lib/oversight/maintenance/encrypt-content';
import { findOutdatedIndex, rebuildUnreadableIndex } from '@/lib/oversight/maintenance/outdated-index';
import { prune } from '@/lib/oversight/maintenance/prune';
import { flushCalls } from '@/lib/oversight/usage/record-calls';
import { flushRefusals } from '@/lib/oversight/usage/record-refusals';
import { isLoopbackHost } from '@/lib/platform/config/network';
import type { Settings } from '@/lib/platform/config/settings';
import { defaultKeyFile } from '@/lib/platform/crypto/root-secret';
import { claimDataFolder } from '@/lib/platform/embedded-postgres/embedded-database';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { logFailure } from '@/lib/platform/runtime/log';
import { watchQueueDepth } from '@/lib/platform/runtime/metrics';
import { dispatcher } from '@/lib/server/dispatch/dispatch';
import { nextHandler } from '@/lib/server/dispatch/next-handler';
import { createRouter, type Router, type RouteModules } from '@/lib/server/dispatch/router';
import { publishApiDocument } from '@/lib/server/rest/api-document';
import { describeApi } from '@/lib/server/rest/describe-api';
import { createHttpServer, drain, listen } from './listen';
import { openRuntime } from './open-runtime';
import { repeat } from './repeat';
import { watchStrayErrors } from './stray-errors';

function untilStopped(): AbortSignal {
  const controller = new AbortController();
  // The handlers stay, because npm repeats the terminal's Ctrl-C and a second one must not cut the shutdown short.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
  watchStrayErrors(() => controller.abort());
  return controller.signal;
}

function monitoringRoutes(routeModules: RouteModules): RouteModules {
  return Object.fromEntries(
    Object.entries(routeModules).filter(([path]) => /\/(healthz?|metrics)$/.test(path)),
  );
}

/** The server speaks no TLS, so an https URL means a proxy. Unless that is trusted, all visitors share one limit on wrong passwords. */
function checkProxies({ publicUrl, trustedProxies, role }: Settings): void {
  if (trustedProxies || role === 'worker' || !publicUrl.startsWith('https:')) return;
  throw new StartupError(
    'MNEMOSYNE_PUBLIC_URL is https, so a proxy is in front of this server. Set MNEMOSYNE_TRUSTED_PROXIES to its address, such as 127.0.0.1, or to none if it passes on no addresses.',
    2,
  );
}

function announce(settings: Settings, setupLink: string | undefined): void {
  const { host, port, publicUrl, openMode, role, mnemonic, keyFile } = settings;
  if (role === 'worker')
    return console.error(`Mnemosyne's worker is ready at ${host} port ${port}, with /healthz and /metrics.`);
  console.error(`Mnemosyne is ready at ${publicUrl}`);
  if (!isLoopbackHost(host) && isLoopbackHost(new URL(publicUrl).hostname)) {
    console.error(
      'To sign in from another machine, set MNEMOSYNE_PUBLIC_URL to the address that it will use.',
    );
  }
  if (openMode) console.error('Open mode is on: anyone on this machine can use it with no credential.');
  if (!setupLink) return;
  if (!mnemonic && !keyFile)
    console.error(
      `The root key is ${defaultKeyFile(settings)}. Keep a copy: the data cannot be opened without it.`,
    );
  console.error('Open this one-time link to create the admin:');
  console.log(setupLink);
}

/** Gives what stops each part of it. */
function startBackgroundWork(): (() => unknown)[] {
  const stopping = new AbortController();
  return [
    startWorker({ ingest: runIngest, consolidate: runConsolidation }),
    repeat('find outdated index', 60_000, findOutdatedIndex),
    repeat('keep index', 1000, () => keepIndex(stopping.signal)),
    repeat('embed backlog', 500, () => embedBacklog(stopping.signal)),
    () => stopping.abort(),
  ];
}

/** Every role needs the model: one for queries, and the other for the backlog. */
function startModel({ embeddings }: Settings): (() => unknown)[] {
  if (embeddings.source === 'off') return [];
  const stopping = new AbortController();
  return [
    () => modelKeeper().close(),
    repeat('keep model', 1000, () => modelKeeper().tend(embeddings, openEmbedder, stopping.signal)),
    () => stopping.abort(),
  ];
}

/** Calls `use` with the routes at once, and in development again whenever they change. */
type RouteSource = (use: (modules: RouteModules) => void) => void;

/** Each step pushes what undoes it, so stopping runs in the reverse order of starting. */
export async function serve(
  settings: Settings,
  routes: RouteSource,
  seed?: () => Promise<void>,
): Promise<void> {
  checkOpenModeBind(settings);
  checkProxies(settings);
  // V8 would let the heap grow to four times what is live. With this, MCP calls peak at 207 MiB and not 345.
  setFlagsFromString('--heap-growing-percent=50');
  // V8 would take waiting requests' objects for long-lived ones. With this, MCP calls run at 1.25 times the rate.
  setFlagsFromString('--no-allocation-site-pretenuring');

  const stopping = untilStopped();
  const undo: (() => unknown)[] = [];
  try {
    const server = createHttpServer();
    // Tried first, so that a taken port is reported before a database is made.
    await listen(server, settings);
    server.closeAllConnections();
    await drain(server);

    if (!settings.databaseUrl) undo.push(await claimDataFolder(settings.dataDir));
    const { embedded, close } = await openRuntime(settings, 'use-or-create');
    undo.push(close);
    if (embedded) undo.push(repeat('revive database', 1000, embedded.revive));
    for (const flush of [flushLastUsed, flushCalls, flushRefusals])
      undo.push(
        () => flush().catch((error: unknown) => logFailure('chore failed', error, { chore: flush.name })),
        repeat(flush.name, 1000, flush),
      );
    undo.push(repeat('prune', 10 * 60_000, prune));
    await encryptStoredContent(stopping);
    await rebuildUnreadableIndex(stopping);
    undo.push(...startModel(settings));
    if (settings.role !== 'web') undo.push(...startBackgroundWork());

    watchQueueDepth(queueDepth);
    const web = settings.role !== 'worker';
    let router: Router;
    const useRoutes = (modules: RouteModules): void => {
      router = createRouter(web ? modules : monitoringRoutes(modules));
      publishApiDocument(() => describeApi(router.endpoints));
    };
    routes(useRoutes);
    server.on(
      'request',
      dispatcher(() => router, web ? nextHandler() : undefined, stopping),
    );
    await seed?.();
    if (settings.openMode) await ensureLocalUser();
    const setupLink = web && !settings.openMode ? await prepareFirstAdmin() : undefined;
    if (stopping.aborted) return;
    await listen(server, settings);
    undo.push(() => drain(server));
    announce(settings, setupLink);
    if (!stopping.aborted) await once(stopping, 'abort');
  } finally {
    for (const step of undo.reverse()) await step();
  }
}
