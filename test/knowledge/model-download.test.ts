import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { modelFiles } from '@/lib/index/embedding/model-files';
import { loadEmbeddingSettings } from '@/lib/platform/config/embedding-settings';
import { allEmbedded, WITH_MODEL } from '@/test/support/embedded';
import { HANDBOOK, QUESTIONS } from '@/test/support/handbook';
import { httpServerForTest } from '@/test/support/local-http';
import { isAlive } from '@/test/support/processes';
import { waitFor } from '@/test/support/server';
import { folderForTest, ownServer, serverForTest } from '@/test/support/shared';

let modelFolder;
beforeAll(async () => {
  const fetching = { signal: new AbortController().signal, onProgress() {} };
  modelFolder = dirname(
    (await modelFiles(loadEmbeddingSettings({ HF_ENDPOINT: process.env.HF_ENDPOINT }), fetching)).tokenizer,
  );
});

/** Serves the real model, by way of a redirect as Hugging Face does. `change` may give other bytes, or a status. */
async function startHub() {
  const hub = { paths: [], change: undefined };
  const { url } = await httpServerForTest((request, response) => {
    const [, name] = /\/resolve\/\w+\/(.+)/.exec(request.url) ?? [];
    if (name)
      return (hub.paths.push(request.url), response.writeHead(302, { location: `/files/${name}` }).end());
    const path = join(modelFolder, request.url.slice('/files/'.length));
    const bytes = existsSync(path) ? readFileSync(path) : 404;
    const answer = hub.change?.(path, bytes) ?? bytes;
    if (typeof answer === 'number') response.writeHead(answer).end();
    else response.end(answer);
  });
  return Object.assign(hub, {
    url,
    env: { ...WITH_MODEL, HF_ENDPOINT: url, MNEMOSYNE_MODELS_DIR: folderForTest() },
  });
}

async function expectMeaning(admin) {
  await admin.library('Handbook', { leave: HANDBOOK.leave });
  await allEmbedded(admin);
  expect((await admin.finds(QUESTIONS.leave))[0]).toBe('leave');
}

const whyNot = (admin) =>
  waitFor('a failure', async () => {
    const { state, reason } = (await admin.tool('get_health')).search_by_meaning;
    return state === 'unavailable' && reason;
  });

test('the first start downloads the pinned revision with progress, the next needs no hub, and a damaged file is fetched again', async () => {
  const hub = await startHub();
  const { admin, server } = await ownServer(hub.env);
  await expectMeaning(admin);
  expect(hub.paths).toEqual(
    Array(3).fill(expect.stringMatching(/^\/Xenova\/all-MiniLM-L6-v2\/resolve\/[0-9a-f]{40}\//)),
  );
  expect(server.output.stderr).toMatch(/Downloading the model.*: 50%[^]*: 100%/);
  await server.stop();

  const again = await serverForTest(server.env);
  expect([await admin.finds(QUESTIONS.leave), hub.paths.length]).toEqual([['leave'], 3]);
  await again.stop();

  const folder = hub.env.MNEMOSYNE_MODELS_DIR;
  writeFileSync(
    join(
      folder,
      readdirSync(folder, { recursive: true }).find((name) => name.endsWith('.onnx')),
    ),
    'cut',
  );
  await serverForTest(server.env);
  await allEmbedded(admin);
  expect([await admin.finds(QUESTIONS.leave), hub.paths.length]).toEqual([['leave'], 4]);
});

test.each([
  ['is down', () => 503, 'the hub answered 503'],
  ['gives other bytes', (path, bytes) => (path.endsWith('.onnx') ? bytes.subarray(1) : bytes), 'checksum'],
])(
  'while the hub %s, the server searches by keyword, says why, and tries again',
  async (_name, change, reason) => {
    const hub = Object.assign(await startHub(), { change });
    const { admin, server } = await ownServer(hub.env);
    await admin.library('Handbook', HANDBOOK);
    expect(await whyNot(admin)).toContain(reason);
    await expect.poll(() => server.output.stderr, { timeout: 30_000 }).toContain(reason);
    expect(await admin.tool('search', { query: 'annual leave' })).toMatchObject({
      mode: 'keyword',
      note: expect.stringContaining('not available'),
      results: [{ source_ref: 'leave' }],
    });
    expect(
      readdirSync(hub.env.MNEMOSYNE_MODELS_DIR, { recursive: true }).filter((name) => name.endsWith('.onnx')),
    ).toEqual([]);

    hub.change = undefined;
    await allEmbedded(admin);
    expect((await admin.finds(QUESTIONS.leave))[0]).toBe('leave');
  },
);

test('a hub that never answers holds up neither a search nor a stop', async () => {
  const { url } = await httpServerForTest(() => {});
  const { admin, server } = await ownServer({
    ...WITH_MODEL,
    HF_ENDPOINT: url,
    MNEMOSYNE_MODELS_DIR: folderForTest(),
  });
  expect((await admin.tool('search', { query: 'annual leave' })).note).toContain('being downloaded');
  expect(await server.stop()).toBe(0);
});

test('the download goes through the proxy', async () => {
  const hub = await startHub();
  const asked = new Set();
  const proxy = await httpServerForTest((request, response) => {
    const { host, pathname } = new URL(request.url);
    asked.add(host);
    void fetch(hub.url + pathname).then(async (answer) =>
      response.end(Buffer.from(await answer.arrayBuffer())),
    );
  });
  proxy.server.on('connect', (request, socket) => {
    asked.add(request.url.replace(/:80$/, ''));
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket
      .on('error', () => {})
      .pipe(connect(Number(new URL(hub.url).port), '127.0.0.1').on('error', () => {}))
      .pipe(socket);
  });
  const proxies = { http_proxy: proxy.url, HTTP_PROXY: proxy.url, no_proxy: '', NO_PROXY: '' };
  await expectMeaning((await ownServer({ ...hub.env, ...proxies, HF_ENDPOINT: 'http://hub.invalid' })).admin);
  expect([...asked]).toEqual(['hub.invalid']);
});

test('another model is downloaded by its id, and a wrong id or folder is named as the cause', async () => {
  const hub = await startHub();
  await expectMeaning((await ownServer({ ...hub.env, MNEMOSYNE_EMBEDDING_MODEL: 'someone/other@v2' })).admin);
  expect(hub.paths.at(-1)).toBe('/someone/other/resolve/v2/onnx/model_quantized.onnx');
  hub.change = () => 404;
  for (const model of ['someone/missing', folderForTest()])
    expect(await whyNot((await ownServer({ ...hub.env, MNEMOSYNE_EMBEDDING_MODEL: model })).admin)).toContain(
      'MNEMOSYNE_EMBEDDING_MODEL names no',
    );
});

test("a folder needs no network, and the model's processes come back when killed and end with the server", async () => {
  const hub = await startHub();
  const { admin, server } = await ownServer({ ...hub.env, MNEMOSYNE_EMBEDDING_MODEL: modelFolder });
  await expectMeaning(admin);
  expect(hub.paths).toEqual([]);
  if (process.platform !== 'linux') return;

  const { pid } = server.child;
  const models = () =>
    readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
      .trim()
      .split(' ')
      .filter(
        (child) =>
          isAlive(Number(child)) && readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('model.js'),
      )
      .map(Number);
  const killed = models();
  expect(killed).toHaveLength(2);
  for (const child of killed) {
    // The runtime would otherwise report its use to its makers.
    expect(readFileSync(`/proc/${child}/environ`, 'utf8')).toContain('ORT_DISABLE_TELEMETRY=1');
    process.kill(child, 'SIGKILL');
  }
  await waitFor(
    'search by meaning to work again',
    async () => (await admin.finds(QUESTIONS.leave)).length > 0,
  );
  const revived = models();
  await server.stop('SIGKILL');
  await waitFor('the processes to end', () => revived.length > 0 && !revived.some(isAlive));
});
