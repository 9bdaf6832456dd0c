import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { flushLastUsed } from '@/lib/access/credentials/last-used';
import { checkOpenModeBind } from '@/lib/access/credentials/open-mode';
import { ensureLocalUser } from '@/lib/accounts/users/ensure-local-user';
import { prepareFirstAdmin } from '@/lib/accounts/users/setup';
import { modelKeeper } from '@/lib/index/embedding/model-keeper';
import { openEmbedder } from '@/lib/index/embedding/open-embedder';
import { runIngest } from '@/lib/knowledge/ingest/run-ingest';
import { queueDepth } from '@/lib/knowledge/jobs/queue';
import { startWorker } from '@/lib/knowledge/jobs/worker';
import { runConsolidation } from '@/lib/knowledge/memories/consolidate';
import { embedBacklog } from '@/lib/knowledge/upkeep/embed-backlog';
import { keepIndex } from '@/lib/knowledge/upkeep/keep-index';
import { encryptStoredContent } from '@/lib/oversight/maintenance/encrypt-content';
import { findOutdatedIndex } from '@/lib/oversight/maintenance/outdated-index';
import { prune } from '@/lib/oversight/maintenance/prune';
import { flushCalls } from '@/lib/oversight/usage/record-calls';
import { flushRefusals } from '@/lib/oversight/usage/record-refusals';
import { isLoopbackHost } from '@/lib/platform/config/network';
import type { Settings } from '@/lib/platform/config/settings';
import { defaultKeyFile } from '@/lib/platform/crypto/root-secret';
import { claimDataFolder } from '@/lib/platform/embedded-postgres/embedded-database';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { watchQueueDepth } from '@/lib/platform/runtime/metrics';
import { outliveStrayErrors } from '@/lib/platform/runtime/stray-errors';
import { dispatcher } from '@/lib/server/dispatch/dispatch';
import { pageHandler } from '@/lib/server/dispatch/pages';
import { createRouter, type RouteModules } from '@/lib/server/dispatch/router';
import { publishApiDocument } from '@/lib/server/rest/api-document';
import { describeApi } from '@/lib/server/rest/describe-api';
import { createHttpServer, drain, listen } from './listen';
import { openRuntime } from './open-runtime';
import { repeat } from './repeat';

function untilSignalled(): AbortSignal {
  const controller = new AbortController();
  // The handlers stay, because npm repeats the terminal's Ctrl-C and a second one must not cut the shutdown short.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => controller.abort());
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

/** Each step pushes what undoes it, so stopping runs in the reverse order of starting. */
export async function serve(settings: Settings, routeModules: RouteModules): Promise<void> {
  checkOpenModeBind(settings);
  checkProxies(settings);
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  // V8 would take the objects of waiting requests for long-lived ones, and put later requests' where they are slow to free.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const stopping = untilSignalled();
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
      undo.push(() => flush().catch(() => {}), repeat(flush.name, 1000, flush));
    undo.push(repeat('prune', 10 * 60_000, prune));
    await encryptStoredContent(stopping);
    undo.push(...startModel(settings));
    if (settings.role !== 'web') undo.push(...startBackgroundWork());

    watchQueueDepth(queueDepth);
    const web = settings.role !== 'worker';
    const router = createRouter(web ? routeModules : monitoringRoutes(routeModules));
    publishApiDocument(() => describeApi(router.endpoints));
    server.on('request', dispatcher(router, web ? pageHandler() : undefined, stopping));
    if (settings.openMode) await ensureLocalUser();
    const setupLink = web && !settings.openMode ? await prepareFirstAdmin() : undefined;
    if (stopping.aborted) return;
    await listen(server, settings);
    undo.push(() => drain(server));
    if (web) outliveStrayErrors();
    announce(settings, setupLink);
    if (!stopping.aborted) await once(stopping, 'abort');
  } finally {
    for (const step of undo.reverse()) await step();
  }
}
