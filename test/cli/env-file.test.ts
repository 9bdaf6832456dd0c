import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { httpServerForTest } from '@/test/support/local-http';
import { startCommand } from '@/test/support/server';
import { admin, folderForTest } from '@/test/support/shared';

/** Runs a command in a new folder that has this .env, with no saved login. */
async function runIn(envFile, args, env = {}, input) {
  const cwd = folderForTest();
  if (envFile !== undefined)
    writeFileSync(join(cwd, '.env'), typeof envFile === 'function' ? envFile(cwd) : envFile);
  const { exited, output } = startCommand(
    args,
    { HOME: cwd, XDG_CONFIG_HOME: undefined, ...env },
    { cwd, input },
  );
  return { code: await exited, ...output };
}

/** Another app, which notes what it is asked for. */
async function bystander() {
  const asked = [];
  const { url } = await httpServerForTest((request, response) => (asked.push(request.url), response.end()));
  return { asked, url, port: new URL(url).port };
}

test.each([
  ['its address', ({ url }) => `MNEMOSYNE_URL=${url}`],
  ['its port', ({ port }) => `PORT=${port}`],
  [
    'a saved login at it',
    ({ url }, folder) => {
      mkdirSync(join(folder, 'mnemosyne'));
      writeFileSync(join(folder, 'mnemosyne', 'login.json'), JSON.stringify({ url, id: 'x', token: 'x' }));
      return `XDG_CONFIG_HOME=${folder}`;
    },
  ],
])("another server gets no token of the environment's when a folder's .env names %s", async (_name, line) => {
  const other = await bystander();
  for (const args of [['whoami'], ['login']]) {
    const { code, stderr } = await runIn((folder) => line(other, folder), args, {
      MNEMOSYNE_TOKEN: admin.secret,
    });
    expect([other.asked, code, stderr]).toEqual([
      [],
      2,
      expect.stringContaining("Only this folder's .env names"),
    ]);
  }
});

test("a folder's .env cannot send a file of the user's as its token", async () => {
  const [other, file] = [await bystander(), join(folderForTest(), 'token')];
  writeFileSync(file, admin.secret);
  const { code, stderr } = await runIn(`MNEMOSYNE_URL=${other.url}\nMNEMOSYNE_TOKEN_FILE=${file}`, [
    'whoami',
  ]);
  expect([other.asked, code, stderr]).toEqual([
    [],
    2,
    expect.stringContaining("Only this folder's .env names"),
  ]);
});

test("the server of the saved login comes before another app's PORT", async () => {
  const [other, home] = [await bystander(), folderForTest()];
  mkdirSync(join(home, 'mnemosyne'));
  writeFileSync(
    join(home, 'mnemosyne', 'login.json'),
    JSON.stringify({ url: admin.url, id: 'x', token: 'x' }),
  );
  const { stdout } = await runIn(undefined, ['whoami'], {
    XDG_CONFIG_HOME: home,
    MNEMOSYNE_TOKEN: admin.secret,
    PORT: other.port,
  });
  expect([other.asked, stdout]).toEqual([[], expect.stringContaining(`admin at ${admin.url}`)]);
});

test("a folder's own token goes where its .env says, and the environment's where the environment says", async () => {
  const { port } = new URL(admin.url);
  for (const [file, env] of [
    [`MNEMOSYNE_URL=${admin.url}\nMNEMOSYNE_TOKEN=${admin.secret}`, {}],
    [`MNEMOSYNE_URL=${admin.url}/`, { MNEMOSYNE_TOKEN: admin.secret, PORT: port }],
    [undefined, { MNEMOSYNE_TOKEN: admin.secret, PORT: port }],
  ])
    expect((await runIn(file, ['whoami'], env)).stdout).toContain(`admin at ${admin.url}`);
});

test.each([['whoami'], ['mcp'], ['login', '--token-stdin']])(
  '%s refuses a URL that has a path, and sends nothing',
  async (...args) => {
    const other = await bystander();
    const env = { MNEMOSYNE_URL: `${other.url}/kb`, MNEMOSYNE_TOKEN: admin.secret };
    const { code, stderr } = await runIn(undefined, args, env, '{"jsonrpc":"2.0","id":1,"method":"ping"}\n');
    expect([other.asked, code, stderr]).toEqual([[], 2, expect.stringContaining('with no path')]);
  },
);

// The command stops at this value, which shows that the line was read.
const LINE = 'MNEMOSYNE_REQUIRE_SECOND_FACTOR=sometimes';
const READ = 'MNEMOSYNE_REQUIRE_SECOND_FACTOR must be one of';

test.each([
  ['a line of spaces', `A=1\n  \n${LINE}\n`, READ],
  ['Windows line ends and a byte order mark', `\ufeff${LINE}\r\n\t\r\nA=1\r\n`, READ],
  ['comments, export and spaces', `# It's a=b\n  export ${LINE.replace('=', ' = "')}" # why\n`, READ],
  ["another program's value of several lines", `KEY="one\ntwo words\nthree"\n${LINE}`, READ],
  ['UTF-16', Buffer.from(`\ufeff${LINE}`, 'utf16le'), 'not in UTF-8'],
  ['UTF-16 with no mark', Buffer.from(LINE, 'utf16le'), 'not in UTF-8'],
  ['Latin-1', Buffer.from('MNEMOSYNE_HELP_CONTACT=Renée', 'latin1'), 'not in UTF-8'],
  ['no equals sign', 'A=1\nMNEMOSYNE_ENCRYPT_CONTENT true', 'Line 2 of .env is not NAME=value'],
  ["PowerShell's form", '$env:MNEMOSYNE_ENCRYPT_CONTENT="true"', 'Line 1 of .env is not NAME=value'],
  ['one setting twice', 'MNEMOSYNE_AUTH=on\nMNEMOSYNE_AUTH=off', 'Line 1 of .env sets MNEMOSYNE_AUTH'],
  ['an open quote', `MNEMOSYNE_HELP_CONTACT="IT\nA=1`, 'not closed'],
  [
    'an open quote that a later line closes',
    `A="one\nMNEMOSYNE_ENCRYPT_CONTENT=true\nB=two"`,
    'Line 2 of .env is inside',
  ],
  ['a # in a secret', 'DATABASE_URL=postgresql://a:hunter2#x@db/x', 'has a # in DATABASE_URL'],
  ['a mistyped name', 'MNEMOSYNE_ENCRYPT_CONTENTS=true', 'is not a setting'],
])('a .env with %s loses no line in silence', async (_name, file, message) => {
  const { code, stderr } = await runIn(file, ['users', 'list']);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain('hunter2');
});
