import { randomBytes } from 'node:crypto';
import {
  openSync,
  chownSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { MIB } from '@/lib/platform/config/limits';
import { hashSecret } from '@/lib/access/credentials/secrets';
import { childOf, statusesOf } from '@/test/support/delegation';
import { indexAtRest } from '@/test/support/index-at-rest';
import { connectionOf } from '@/test/support/oauth-client';
import { Person } from '@/test/support/person';
import { createDatabase, dumpTables, embeddedUrl, sql } from '@/test/support/postgres';
import { longText } from '@/test/support/sample-files';
import { WITH_SCIM } from '@/test/support/scim';
import { runCommand, startCommand, startServer, temporaryFolder } from '@/test/support/server';
import { folderForTest, postgres, serverForTest } from '@/test/support/shared';
import { amount } from '@/test/support/soak';
import { makeThings } from './things';
import { expectWholeContent } from './whole-content';

let source, admin, callers, file, sealed, folder, keyFile;

beforeAll(async () => {
  folder = temporaryFolder();
  [file, keyFile] = [join(folder, 'a backup.gz'), join(folder, 'data', 'root.key')];
  source = await startServer({ MNEMOSYNE_DATA_DIR: join(folder, 'data'), ...WITH_SCIM });
  admin = await Person.setUp(source);
  const owner = await admin.createPerson();
  const things = await makeThings(owner, admin);
  await owner.ingest({
    workspace_id: things.workspace,
    title: 'Odd \u2028 "text" \\ 😀',
    content: `cloves \u2029\r\n${longText('cloves', amount(20, 2000))}`,
  });
  await owner.upload(
    things.library,
    'large.bin',
    Buffer.concat([Buffer.from('GIF89a'), randomBytes(5 * MIB)]),
  );
  callers = [
    owner,
    await owner.token({ all_libraries: true }),
    await owner.team([things.workspace]),
    await connectionOf(owner),
  ];
  // The copies are compared with the running source, so its upkeep must have finished writing.
  await indexAtRest(embeddedUrl(source));
  const { code, stdout, stderr } = await runCommand(['backup', '--no-encrypt', file], source.env);
  expect([
    code,
    stdout,
    stderr.includes(`Keep the root key too (${keyFile})`),
    statSync(file).mode & 0o777,
  ]).toEqual([0, '', true, 0o600]);
  sealed = join(folder, 'sealed');
  expect(await runCommand(['backup', sealed], source.env)).toMatchObject({ code: 0 });
  return () => source.stop().then(() => rmSync(folder, { recursive: true }));
});

const resultsAt = (url) =>
  Promise.all(
    callers.map(async (caller) => {
      const found = await caller.at(url).tool('search', { query: 'cloves w13', limit: 100 });
      // The restored server has another port.
      return { ...found, results: found.results.map((hit) => ({ ...hit, url: hit.url.replace(url, '') })) };
    }),
  );
const emptyExternal = async () => {
  const { env, superuserUrl } = await createDatabase(postgres);
  return { superuserUrl, env: { ...env, MNEMOSYNE_KEY_FILE: keyFile } };
};
const CONTENT = [
  'collection',
  'item',
  'chunk',
  'segment',
  'segment_page',
  'deleted_chunk',
  'job',
  'upload_part',
  'library',
  'membership',
  'audit_event',
];
const contentOf = async (url) =>
  Object.entries(await dumpTables(url))
    .filter(([table]) => CONTENT.includes(table))
    .map(([table, rows]) => [table, hashSecret(rows)]);

test.each([
  ['a plain', 'embedded'],
  ['a plain', 'external'],
  ['an encrypted', 'external'],
])(
  'with %s backup restored into an %s database, every credential works and finds the same',
  async (form, kind) => {
    const target =
      kind === 'external'
        ? await emptyExternal()
        : { env: { MNEMOSYNE_DATA_DIR: folderForTest(), MNEMOSYNE_KEY_FILE: keyFile } };
    expect(await runCommand(['restore', form === 'a plain' ? file : sealed], target.env)).toMatchObject({
      code: 0,
    });
    if (target.superuserUrl)
      expect(await contentOf(target.superuserUrl)).toEqual(await contentOf(embeddedUrl(source)));

    const { url, setupLink } = await serverForTest(target.env);
    const expected = await resultsAt(source.url);
    expect([setupLink, expected.every(({ results }) => results.length > 10)]).toEqual([undefined, true]);
    expect(await resultsAt(url)).toEqual(expected);

    // Each of these takes the next number of a sequence.
    const again = await Person.signIn(url, 'admin');
    await again.workspace('after', { note: 'medlar' });
    await again.ok('POST', '/api/v1/signing-keys/rotate');
    expect(await (await again.team(['after'])).finds('medlar')).toEqual(['note']);
    expect((await runCommand(['audit', 'verify'], target.env)).code).toBe(0);
  },
);

const repacked = (edit) => (bytes) => gzipSync(edit(gunzipSync(bytes).toString()));

test.each([
  ['cut short', (bytes) => bytes.subarray(0, -20)],
  ['with a changed byte', (bytes) => Buffer.from(bytes).fill(~bytes[9000], 9000, 9001)],
  ['that is empty', () => ''],
  ['that is no backup', () => gzipSync('{"hello":1}\n')],
  ['with an edited row', repacked((text) => text.replace('"role":"user"', '"role":"admin"'))],
  ['without its last line', repacked((text) => text.slice(0, text.lastIndexOf('\n', text.length - 2) + 1))],
  ['with a line added', repacked((text) => `${text}{"table":"fact","rows":[]}\n`)],
  ['that is encrypted and cut short', () => readFileSync(sealed).subarray(0, -20)],
  ['that is encrypted and cut in its header', () => readFileSync(sealed).subarray(0, 60)],
  [
    'that is encrypted, with a changed byte',
    (_bytes, copy = readFileSync(sealed)) => copy.fill(~copy[900_000], 900_000, 900_001),
  ],
  ['that is encrypted, with bytes added', () => Buffer.concat([readFileSync(sealed), randomBytes(20)])],
])('a file %s is refused, and no database is made', async (_name, damage) => {
  const [path, dataDir] = [join(folderForTest(), 'damaged.gz'), folderForTest()];
  writeFileSync(path, damage(readFileSync(file)));
  const { code, stderr } = await runCommand(['restore', path], {
    MNEMOSYNE_DATA_DIR: dataDir,
    MNEMOSYNE_KEY_FILE: keyFile,
  });
  expect([code, stderr, readdirSync(dataDir)]).toEqual([1, expect.stringContaining('is damaged'), []]);
});

test('a backup is an age file unless told otherwise, and shows nothing of what it holds', () => {
  const bytes = readFileSync(sealed);
  expect(bytes.toString('latin1', 0, 31)).toBe('age-encryption.org/v1\n-> X25519');
  expect(() => gunzipSync(bytes)).toThrow();
  expect([statSync(sealed).mode & 0o777, bytes.includes(readFileSync(file).subarray(0, 10))]).toEqual([
    0o600,
    false,
  ]);
});

test.each(['a plain', 'an encrypted'])(
  '%s backup is replaced by its own installation, and by no other, not even its restored copy',
  async (form) => {
    const path = join(folderForTest(), 'nightly');
    copyFileSync(form === 'a plain' ? file : sealed, path);
    const before = hashSecret(readFileSync(path, 'hex'));
    // The second has this installation's root key, and a database of its own. The third is a copy of it.
    const others = [await createDatabase(postgres), await emptyExternal(), await emptyExternal()];
    expect(await runCommand(['restore', path], others[2].env)).toMatchObject({ code: 0 });
    for (const { env } of others) {
      expect(await runCommand(['signing-keys', 'rotate'], env)).toMatchObject({ code: 0 });
      for (const flags of [['--no-encrypt'], ['--encrypt']])
        expect(await runCommand(['backup', path, ...flags], env)).toMatchObject({
          code: 1,
          stderr: expect.stringContaining('a backup of another installation'),
        });
    }
    expect(hashSecret(readFileSync(path, 'hex'))).toBe(before);

    const plainly = await runCommand(['backup', path, '--no-encrypt'], source.env);
    expect(plainly.stderr).toContain(form === 'a plain' ? 'Wrote' : 'Leave out --no-encrypt');
    expect(await runCommand(['backup', path], source.env)).toMatchObject({ code: 0 });
    expect(hashSecret(readFileSync(path, 'hex'))).not.toBe(before);
  },
);

test.runIf(process.getuid?.() === 0).each(['', 'not/made/yet'])(
  "a restore as root into a user's folder, at '%s', leaves it all that user's",
  async (below) => {
    const [home, SERVICE] = [folderForTest(), 4321];
    chownSync(home, SERVICE, SERVICE);
    const env = { MNEMOSYNE_DATA_DIR: join(home, below), ...(below && { MNEMOSYNE_KEY_FILE: keyFile }) };
    if (!below) copyFileSync(keyFile, join(home, 'root.key'));
    expect(await runCommand(['restore', file], env)).toMatchObject({ code: 0 });
    const paths = readdirSync(home, { recursive: true });
    expect(paths).toContain(join(below, 'postgres/PG_VERSION'));
    expect(paths.filter((path) => statSync(join(home, path)).uid !== SERVICE)).toEqual([]);
  },
);

test.each(['a plain', 'an encrypted'])(
  'for %s backup, a missing or wrong root key is refused, and none is made up',
  async (form) => {
    const path = form === 'a plain' ? file : sealed;
    const env = { MNEMOSYNE_DATA_DIR: folderForTest() };
    expect(await runCommand(['restore', path], env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('There is no root key'),
    });
    expect(readdirSync(env.MNEMOSYNE_DATA_DIR)).toEqual([]);
    writeFileSync(join(env.MNEMOSYNE_DATA_DIR, 'root.key'), 'ab'.repeat(32));
    expect(await runCommand(['restore', path], env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Wrong root key'),
    });
  },
);

test.each([
  ["another program's table", ({ env }) => sql(env.DATABASE_URL, 'CREATE TABLE ledger (id int)')],
  ['an earlier restore', ({ env }) => runCommand(['restore', file], env)],
])('a database that holds %s is refused, and stays as it was', async (_name, fill) => {
  const target = await emptyExternal();
  await fill(target);
  const before = hashSecret(JSON.stringify(await dumpTables(target.superuserUrl)));
  expect(await runCommand(['restore', file], target.env)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not empty'),
  });
  expect(hashSecret(JSON.stringify(await dumpTables(target.superuserUrl)))).toBe(before);
});

test('backup replaces no other file, and says when it has nowhere to write or nothing to copy', async () => {
  const [key, empty] = [readFileSync(keyFile, 'utf8'), folderForTest()];
  for (const [path, env, message] of [
    [keyFile, source.env, 'is not a backup'],
    [join(empty, 'no', 'folder'), source.env, 'Cannot write'],
    [join(empty, 'b.gz'), { MNEMOSYNE_DATA_DIR: empty }, 'There is no database'],
  ]) {
    expect(await runCommand(['backup', path], env)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
  }
  expect([readFileSync(keyFile, 'utf8'), readdirSync(empty)]).toEqual([key, []]);
});

test('a backup taken amid writes is of one moment', async () => {
  const path = join(folderForTest(), 'busy.gz');
  for (let round = 0; round < amount(1, 10); round++) {
    let busy = true;
    const writing = Promise.all(
      [0, 1].map(async () => {
        while (busy) await admin.library('Busy', { note: longText('sloe', 2) });
      }),
    );
    expect((await runCommand(['backup', path], source.env).finally(() => (busy = false))).code).toBe(0);
    await writing;

    const target = await emptyExternal();
    expect(await runCommand(['restore', path], target.env)).toMatchObject({ code: 0 });
    await expectWholeContent(target.superuserUrl);
    const [{ libraries, audited }] = await sql(
      target.superuserUrl,
      `SELECT (SELECT count(*) FROM library) AS libraries, count(*) AS audited FROM audit_event WHERE action = 'library_create'`,
    );
    expect(libraries).toBe(audited);
  }
});

test('a backup goes through a pipe, leaves no file, and is refused if the pipe is cut', async () => {
  const cwd = folderForTest();
  const { exited } = startCommand(['backup', '-'], source.env, {
    cwd,
    stdio: ['ignore', openSync(join(cwd, 'piped'), 'w'), 'pipe'],
  });
  expect([await exited, readdirSync(cwd)]).toEqual([0, ['piped']]);
  const [bytes, { env }] = [readFileSync(join(cwd, 'piped')), await emptyExternal()];
  expect(await runCommand(['restore', '-'], env, bytes.subarray(0, -100))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^What came on stdin is damaged/),
  });
  expect(await runCommand(['restore', '-'], env, bytes)).toMatchObject({ code: 0 });
  expect(await resultsAt((await serverForTest(env)).url)).toEqual(await resultsAt(source.url));
});

test('a backup whose reader leaves early fails', async () => {
  const { child, exited, output } = startCommand(['backup', '-'], source.env);
  child.stdout.once('data', () => child.stdout.destroy());
  expect([await exited, output.stderr]).toEqual([1, expect.stringContaining('before the backup was whole')]);
});

test('restoring with --end-access ends every credential in the copy, and the trail says so', async () => {
  const path = join(folderForTest(), 'backup');
  const all = [...callers, await childOf(callers[1])];
  const { url: link } = await admin.ok('POST', '/api/v1/invitations', { username: 'late' });
  await runCommand(['backup', path], source.env);
  const { env } = await emptyExternal();
  expect(await runCommand(['restore', path, '--end-access'], env)).toMatchObject({ code: 0 });
  const { url } = await serverForTest(env);
  expect([await statusesOf(all.map((caller) => caller.at(url))), await statusesOf(all)]).toEqual([
    Array(5).fill(401),
    Array(5).fill(200),
  ]);
  const again = await Person.signIn(url, 'admin');
  expect(await again.status('POST', '/api/v1/invitations/check', { secret: link.split('#')[1] })).toBe(403);
  expect((await again.ok('GET', '/api/v1/audit?action=restore_end_access')).data).toHaveLength(1);
  expect((await runCommand(['audit', 'verify'], env)).code).toBe(0);
});
