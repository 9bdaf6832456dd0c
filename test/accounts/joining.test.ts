import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Caller, noteSecrets } from '@/test/support/caller';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { runCommand } from '@/test/support/server';
import {
  admin,
  database,
  folderForTest,
  inspect,
  newPerson,
  nobody,
  ownServer,
  postgres,
  serverForTest,
} from '@/test/support/shared';

const INVITATIONS = '/api/v1/invitations';
const someName = () => `new-${randomUUID().slice(0, 8)}`;
const invite = (by = admin, more = {}) => by.ok('POST', INVITATIONS, { username: someName(), ...more });
const accept = ({ url }, password = PASSWORD, caller = nobody) =>
  caller.send('POST', `${INVITATIONS}/accept`, { secret: url.split('#')[1], password });
const userPath = ({ username }, rest = '') => `/api/v1/users/${username}${rest}`;
const resetLink = (person, by = admin) => by.ok('POST', userPath(person, '/reset-link'));
const daysLeft = ({ expires_at }) => Math.round((Date.parse(expires_at) - Date.now()) / 86_400_000);
const actionsOn = async (q) =>
  (await admin.ok('GET', `/api/v1/audit?q=${q}`)).data.map(({ action }) => action).reverse();

test('an invitation makes its user once, with their role, details and groups, however acceptances race', async () => {
  const [owner, group, gone] = [await newPerson(), await admin.group(), await admin.group()];
  await owner.grantGroup(await owner.library('Handbook', { a: 'quince' }), group, 'reader');
  const link = await invite(admin, {
    groups: [group.toUpperCase(), gone],
    display_name: 'Ada L',
    email: 'ada@example.com',
  });
  await admin.ok('DELETE', `/api/v1/groups/${gone}`);
  expect([daysLeft(link), link.url]).toEqual([7, expect.stringMatching(/^http:[^#?]+\/join#mni_\w+$/)]);
  expect(JSON.stringify(await inspect('SELECT * FROM invitation'))).not.toContain(link.url.split('#')[1]);
  expect((await admin.ok('GET', `${INVITATIONS}?q=${link.username}`)).data).toMatchObject([
    { id: link.id, status: 'open', groups: [group], invited_by: 'admin' },
  ]);

  expect((await accept(link, 'short')).status).toBe(400);
  const answers = await Promise.all([accept(link), accept(link), accept(link)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 403, 403]);
  expect(answers.find(({ status }) => status === 200).body).toMatchObject({
    role: 'user',
    display_name: 'Ada L',
    email: 'ada@example.com',
  });
  const joined = await Person.signIn(admin.url, link.username);
  expect((await joined.ok('POST', '/api/v1/search', { query: 'quince' })).results).toMatchObject([
    { source_ref: 'a' },
  ]);
  expect(await actionsOn(link.username)).toEqual(['invitation_create', 'user_create', 'group_member_add']);
  expect(await admin.status('POST', INVITATIONS, { username: link.username })).toBe(409);
  expect(
    (await admin.send('POST', INVITATIONS, { username: someName(), groups: ['nowhere'] })).body.detail,
  ).toContain('"nowhere"');
});

test('every link that does not work gets the same answer, and guessing is throttled', async () => {
  const { admin: boss, server, database: own } = await ownServer();
  const stranger = new Caller(server.url);
  const [used, expired, revoked, replaced, taken] = await Promise.all(
    Array.from({ length: 5 }, () => invite(boss)),
  );
  await accept(used, PASSWORD, stranger);
  await sql(own.superuserUrl, 'UPDATE invitation SET expires_at = now() WHERE id = $1', [expired.id]);
  await boss.ok('DELETE', `${INVITATIONS}/${revoked.id}`);
  const good = await invite(boss, { username: replaced.username });
  await boss.ok('POST', '/api/v1/users', { username: taken.username, password: PASSWORD });
  const answers = [];
  for (const link of [used, expired, revoked, replaced, taken, { url: '#wrong' }, { url: '#' }]) {
    const { status, body } = await accept(link, PASSWORD, stranger);
    answers.push(`${status} ${body.detail}`);
  }
  expect([...new Set(answers)]).toEqual([expect.stringMatching(/^403 This link is wrong, used or expired/)]);
  expect((await boss.ok('GET', INVITATIONS)).data.map(({ status }) => status)).toEqual(['open', 'expired']);
  for (let guess = 7; guess < 100; guess++)
    await stranger.send('POST', `${INVITATIONS}/check`, { secret: 'guess' });
  expect((await accept(good, PASSWORD, stranger)).status).toBe(429);
});

test('a reset link sets the password once, and ends the old sessions and nothing else', async () => {
  const person = await admin.createPerson();
  const token = await person.token();
  const [first, link] = [await resetLink(person), await resetLink(person)];
  expect([daysLeft(link), await person.mcpStatus(), (await accept(first)).status]).toEqual([1, 200, 403]);
  expect((await accept(link, 'another password')).status).toBe(200);
  expect([await person.mcpStatus(), await token.mcpStatus(), (await accept(link)).status]).toEqual([
    401, 200, 403,
  ]);
  await Person.signIn(admin.url, person.username, 'another password');
  expect((await actionsOn(person.username)).slice(1)).toEqual([
    'reset_link_create',
    'reset_link_create',
    'password_reset',
  ]);
  expect(await admin.status('POST', userPath(admin, '/reset-link'))).toBe(409);
});

test.each([
  ['made an admin', (person) => admin.ok('PATCH', userPath(person), { role: 'admin' })],
  ['disabled', (person) => admin.ok('PATCH', userPath(person), { active: false })],
  ['given a password', (person) => admin.ok('PUT', userPath(person, '/password'), { password: PASSWORD })],
  ['shut out', (person) => admin.ok('POST', userPath(person, '/end-access'))],
])('a reset link ends when its user is %s', async (_, change) => {
  const person = await newPerson();
  const link = await resetLink(person);
  await change(person);
  expect((await accept(link)).status).toBe(403);
});

test('a link for an admin needs a signed-in admin, and no link outlives the authority that made it', async () => {
  const [boss, other] = [await newPerson('admin'), await newPerson('admin')];
  const expires_at = new Date(Date.now() + 3_600_000).toISOString();
  const token = await boss.token({ scopes: ['admin'], expires_at });
  expect([
    await token.status('POST', INVITATIONS, { username: someName(), role: 'admin' }),
    await token.status('POST', userPath(other, '/reset-link')),
  ]).toEqual([403, 403]);
  const [byToken, byBoss, forAdmin] = [
    await invite(token),
    await invite(boss),
    await invite(other, { role: 'admin' }),
  ];
  expect(byToken.expires_at).toBe(expires_at);
  await boss.ok('DELETE', `/api/v1/tokens/${token.id}`);
  expect((await accept(byToken)).status).toBe(403);
  for (const active of [false, true]) await admin.ok('PATCH', userPath(boss), { active });
  expect([(await accept(byBoss)).status, (await accept(forAdmin)).body.role]).toEqual([403, 'admin']);
});

test("a signed-in admin issues a read or write token from the user's own libraries, which ends with the admin's access", async () => {
  const [boss, person] = [await newPerson('admin'), await newPerson()];
  const [theirs, bosses] = [await person.library('Theirs'), await boss.library('Not theirs')];
  const issue = (by, body) => by.send('POST', userPath(person, '/tokens'), { name: 'For you', ...body });
  const refused = [
    await issue(await boss.token({ scopes: ['read', 'manage', 'admin'] }), { allowed_libraries: [theirs] }),
    await issue(boss, { scopes: ['manage'] }),
    await issue(boss, { allowed_libraries: [bosses] }),
  ];
  expect(refused.map(({ status }) => status)).toEqual([403, 403, 400]);
  expect((await issue(boss, {})).body.scopes).toEqual(['read']);
  const token = person.as((await issue(boss, { scopes: ['write'], allowed_libraries: [theirs] })).body.token);
  expect(await token.ok('GET', '/session')).toMatchObject({ username: person.username, libraries: [theirs] });
  expect((await person.ok('GET', '/api/v1/tokens')).data[0].issued_by.name).toBe(boss.username);
  const own = await person.token();
  await admin.ok('POST', userPath(boss, '/end-access'));
  expect([await token.mcpStatus(), await own.mcpStatus()]).toEqual([401, 200]);
});

test.each([{ active: false }, { role: 'user' }])(
  'after %j an admin has no token of anyone else, and the JWTs that they saw are listed',
  async (change) => {
    const [boss, person] = [await newPerson('admin'), await newPerson()];
    const issue = () => boss.ok('POST', userPath(person, '/tokens'), { name: 'For you' });
    const [seen, rotated, team, other] = [
      await issue(),
      await issue(),
      await person.team(),
      await person.team(),
    ];
    const widen = ({ id }) => person.status('PATCH', `/api/v1/tokens/${id}`, { scopes: ['manage'] });
    const fresh = await person.ok('POST', `/api/v1/tokens/${rotated.id}/rotate`);
    expect([await widen(seen), await widen(rotated)]).toEqual([409, 200]);
    for (const [by, { id }] of [
      [boss, team],
      [boss, other],
      [person, other],
    ])
      await by.ok('POST', teamsPath(id, 'rotate/'));
    expect(await admin.ok('GET', userPath(boss, '/holdings'))).toMatchObject({
      issued_tokens: [{ id: seen.id }],
      seen_teams: [{ id: team.id }],
    });
    await admin.ok('PATCH', userPath(boss), change);
    expect([await person.as(seen.token).mcpStatus(), await person.as(fresh.token).mcpStatus()]).toEqual([
      401, 200,
    ]);
    expect((await person.ok('GET', '/api/v1/audit?action=token_revoke')).data).toMatchObject([
      { target_id: seen.id },
    ]);
  },
);

test.each([
  ['rotated', 'POST', '/rotate', {}],
  ['narrowed', 'PATCH', '', { scopes: ['read'] }],
])('a link ends when the token that made it is %s', async (_, method, rest, body) => {
  const token = await admin.token({ scopes: ['admin'] });
  const link = await invite(token);
  await admin.ok(method, `/api/v1/tokens/${token.id}${rest}`, body);
  expect((await accept(link)).status).toBe(403);
});

test('a renamed user keeps everything, and the directory shows names and no address', async () => {
  const [person, other, username] = [await newPerson(), await newPerson(), someName()];
  const uid = await person.workspace('notes');
  const [team, invited] = [await person.team(['notes']), await invite(admin, { username })];
  expect(await admin.status('PATCH', userPath(person), { username: other.username })).toBe(409);
  await admin.ok('PATCH', userPath(person), {
    username: username.toUpperCase(),
    display_name: `Dr ${username}x`,
    email: 'dr@example.com',
  });
  await Person.signIn(admin.url, username);
  expect([await team.reaches(), await person.reaches(), (await accept(invited)).status]).toEqual([
    [uid],
    [uid],
    403,
  ]);
  expect((await other.ok('GET', `/api/v1/directory?q=${username}x`)).people).toEqual([
    { username, display_name: `Dr ${username}x` },
  ]);
  await admin.ok('PATCH', userPath({ username }), { active: false, email: null });
  expect((await other.ok('GET', `/api/v1/directory?q=${username}`)).people).toEqual([]);
});

test('the command invites a pasted list, names the bad lines, and keeps the others', async () => {
  const [a, b, taken, group] = [someName(), someName(), await newPerson(), await admin.group()];
  const file = join(folderForTest(), 'names.txt');
  writeFileSync(
    file,
    `\uFEFF${a.toUpperCase()};\r\n\r\nnot a name, ${b}\r\n${taken.username}\r\n${a}`,
    'utf16le',
  );
  const run = (...args) => runCommand(args, database.env);
  const { code, stdout, stderr } = await run('users', 'invite', '--file', file, '--group', group);
  noteSecrets(stdout);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/Line 3, "not a name".*\nLine 4, .*taken.*\nInvited 2 of 4/),
  ]);
  const links = stdout
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  expect(links.map(([name]) => name)).toEqual([a, b]);
  expect((await accept({ url: links[0][1] })).status).toBe(200);
  const { id } = JSON.parse((await run('invitations', 'list', '--json')).stdout).find(
    ({ username }) => username === b,
  );
  expect([(await run('invitations', 'revoke', id)).code, (await actionsOn(id)).at(-1)]).toEqual([
    0,
    'invitation_revoke',
  ]);
  expect((await accept({ url: (await run('users', 'reset-link', a)).stdout.trim() })).status).toBe(200);
});

test('MNEMOSYNE_ADMIN_PASSWORD_HASH is applied when it changes, and only then', async () => {
  const own = await createDatabase(postgres);
  const hashOf = async (password) => (await runCommand(['hash-password'], {}, password)).stdout.trim();
  const [first, second, third] = await Promise.all(
    ['first password', 'second password', 'third password'].map(hashOf),
  );
  let server = await serverForTest({ ...own.env, MNEMOSYNE_ADMIN_PASSWORD_HASH: first });
  async function restart(hash) {
    await server.stop();
    server = await serverForTest({ ...server.env, MNEMOSYNE_ADMIN_PASSWORD_HASH: hash });
  }
  const boss = await Person.signIn(server.url, 'admin', 'first password');
  await boss.ok('PUT', '/api/v1/password', { current_password: 'first password', new_password: PASSWORD });
  await boss.ok('PATCH', userPath(boss), { username: 'root' });
  await restart(first);
  await Person.signIn(server.url, 'root');
  expect(await boss.mcpStatus()).toBe(200);
  await restart(second);
  expect(await boss.mcpStatus()).toBe(401);
  const again = await Person.signIn(server.url, 'root', 'second password');
  expect((await again.ok('GET', '/api/v1/audit?action=password_reset')).data).toHaveLength(1);

  // As the migration leaves a database whose admin changed the password before any record was kept.
  await sql(
    own.superuserUrl,
    `UPDATE fact SET value = split_part(value, ' ', 1) || ' unknown' WHERE name = 'admin_password_setting'`,
  );
  await restart(first);
  expect(await again.mcpStatus()).toBe(200);
  await restart(third);
  await Person.signIn(server.url, 'root', 'third password');
});
