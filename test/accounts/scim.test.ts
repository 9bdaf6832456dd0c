import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { Caller } from '@/test/support/caller';
import { childOf, refusalOf, statusesOf } from '@/test/support/delegation';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { GROUPS, patchOf, SCIM_TOKEN, scimClient, USERS, WITH_SCIM } from '@/test/support/scim';
import { runCommand, startServer } from '@/test/support/server';
import { nobody, ownServer, postgres } from '@/test/support/shared';

const ERROR = ['urn:ietf:params:scim:api:messages:2.0:Error'];
let server, other, database, admin, scim;

beforeAll(async () => {
  database = await createDatabase(postgres);
  server = await startServer({ ...database.env, ...WITH_SCIM, MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1' });
  admin = await Person.setUp(server);
  scim = scimClient(server.url);
  other = await startServer({ ...database.env, MNEMOSYNE_PUBLIC_URL: server.url });
  return () => Promise.all([server.stop(), other.stop()]);
});

const provision = (fields = {}) => scim.ok('POST', USERS, { userName: `u-${randomUUID()}`, ...fields });
const patch = ({ meta }, ...operations) =>
  scim.ok('PATCH', new URL(meta.location).pathname, patchOf(...operations));
const holdings = (name) => admin.ok('GET', `/api/v1/users/${encodeURIComponent(name)}/holdings`);
const search = (path, filter, more = '') =>
  scim.ok('GET', `${path}?filter=${encodeURIComponent(filter)}${more}`);
const TABLES = ['app_user', 'scim_user', 'user_group', 'group_member', 'audit_event'];
const stored = () =>
  sql(
    database.superuserUrl,
    `${TABLES.map((name) => `SELECT t::text FROM ${name} t`).join(' UNION ')} ORDER BY 1`,
  );

/** SCIM gives no password, so an admin does, for the test to act as the user. */
async function actAs({ userName }) {
  await admin.ok('PUT', `/api/v1/users/${userName}/password`, { password: PASSWORD, add_password: true });
  return Person.signIn(server.url, userName);
}

test.each([
  ["Entra ID's patch", 'PATCH', patchOf({ op: 'Replace', path: 'active', value: 'False' })],
  ["Okta's patch", 'PATCH', patchOf({ op: 'replace', value: { active: false } })],
  [
    'a patch by full name',
    'PATCH',
    patchOf({ op: 'ADD', path: 'urn:ietf:params:scim:schemas:core:2.0:User:Active', value: false }),
  ],
  [
    'a patch under the schema',
    'PATCH',
    patchOf({ op: 'replace', value: { 'urn:ietf:params:scim:schemas:core:2.0:User': { active: false } } }),
  ],
  ['a replacement', 'PUT', (user) => ({ ...user, active: false })],
  ['a delete', 'DELETE'],
])(
  "%s ends the user's credentials from the next request, on another instance too",
  async (_name, method, body) => {
    const user = await provision();
    const person = await actAs(user);
    const token = await person.token();
    const callers = [person, token, await childOf(token), await person.team(), await connectionOf(person)];
    const statuses = () =>
      Promise.all(callers.flatMap((caller) => [caller.mcpStatus(), caller.at(other.url).mcpStatus()]));
    expect(await statuses()).toEqual(Array(10).fill(200));
    await scim.ok(method, `${USERS}/${user.id}`, typeof body === 'function' ? body(user) : body);
    expect(await statuses()).toEqual(Array(10).fill(401));
    expect(
      (await admin.ok('GET', `/api/v1/audit?target_id=${user.id}&action=user_update`)).data,
    ).toMatchObject([{ outcome: 'disabled', username: '(scim)', credential_kind: 'scim' }]);
  },
);

test.each([
  [['scim off', 'scim on'], []],
  [['scim off', 'admin off', 'scim on'], ['admin']],
  [['admin off', 'scim off', 'admin on'], ['scim']],
  [['scim off', 'admin on'], ['scim']],
  [['admin off', 'scim renames', 'admin on'], []],
  [['admin off', 'scim off', 'admin on', 'scim on'], []],
  [['scim off', 'admin off', 'scim on', 'admin on'], []],
])('after %j the user is disabled by %j', async (steps, by) => {
  const user = await provision();
  const token = await (await actAs(user)).token();
  for (const [who, what] of steps.map((step) => step.split(' '))) {
    if (who === 'admin')
      await admin.send('PATCH', `/api/v1/users/${user.userName}`, { active: what === 'on' });
    else if (what === 'renames') await patch(user, { op: 'replace', path: 'displayName', value: 'New' });
    else await patch(user, { op: 'Replace', path: 'active', value: what === 'on' ? 'True' : 'False' });
  }
  expect(await token.mcpStatus()).toBe(by.length > 0 ? 401 : 200);
  expect((await holdings(user.userName)).user).toMatchObject({ active: by.length === 0, disabled_by: by });
});

test('it makes no admin, sets no password, and neither sees nor takes over an account that has one', async () => {
  const user = await provision({
    password: PASSWORD,
    role: 'admin',
    roles: [{ value: 'admin' }],
    id: 'mine',
  });
  await patch(
    user,
    { op: 'replace', path: 'password', value: PASSWORD },
    { op: 'add', value: { role: 'admin', passwordHash: 'x' } },
  );
  expect((await holdings(user.userName)).user).toMatchObject({ id: user.id, role: 'user' });
  expect(
    await new Caller(server.url).status('POST', '/sessions', { username: user.userName, password: PASSWORD }),
  ).toBe(401);

  const { id } = (await holdings('admin')).user;
  expect((await search(USERS, 'userName eq "admin"')).totalResults).toBe(0);
  for (const [method, body] of [
    ['GET'],
    ['PUT', { userName: 'x' }],
    ['PATCH', patchOf({ op: 'replace', value: { active: false } })],
    ['DELETE'],
  ])
    expect(await scim.status(method, `${USERS}/${id}`, body)).toBe(404);
  for (const [method, path] of [
    ['POST', USERS],
    ['PUT', `${USERS}/${user.id}`],
  ])
    expect((await scim.send(method, path, { userName: 'Admin' })).body).toMatchObject({
      status: '409',
      scimType: 'uniqueness',
    });
  expect(await scim.status('POST', GROUPS, { displayName: 'Stolen', members: [{ value: id }] })).toBe(400);
});

test("it reads back what was sent, follows Entra ID's changes, and passes over attributes that are not stored", async () => {
  const sent = {
    userName: "Jo.O'Brien_partner.com#EXT#@Example.onmicrosoft.com",
    externalId: 'Jo',
    name: { givenName: 'Jo', familyName: "O'Brien" },
  };
  const created = await scim.send('POST', USERS, {
    ...sent,
    title: 'Chief',
    phoneNumbers: [],
    displayName: null,
  });
  expect([created.status, created.headers.get('content-type'), created.headers.get('location')]).toEqual([
    201,
    'application/scim+json',
    created.body.meta.location,
  ]);
  expect(created.body).toMatchObject({ ...sent, active: true });
  expect((await holdings('jo.o-brien_partner.com-ext-@example.onmicrosoft.com')).user.display_name).toBe(
    "Jo O'Brien",
  );

  const changed = await patch(
    created.body,
    { op: 'Add', path: 'emails', value: [{ type: 'WORK', value: 'old@example.com' }] },
    { op: 'Replace', path: 'emails[type eq "Work"].Value', value: 'jo@example.com' },
    { op: 'Add', path: 'phoneNumbers[type eq "fax"].value', value: '1' },
    {
      op: 'Replace',
      path: 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User:employeeNumber',
      value: '7',
    },
    { op: 'replace', value: { userName: 'Jo@example.com', 'name.familyName': 'Byrne' } },
  );
  expect(changed).toMatchObject({
    emails: [{ type: 'work', value: 'jo@example.com' }],
    name: { givenName: 'Jo', familyName: 'Byrne' },
  });
  expect((await holdings('jo@example.com')).user).toMatchObject({
    display_name: 'Jo Byrne',
    email: 'jo@example.com',
  });

  for (const [filter, found] of [
    ['USERNAME eq "JO@EXAMPLE.COM"', 1],
    ['emails[type eq "work"].value eq "Jo@example.com"', 1],
    ['emails co "jo@" and not (active eq false)', 1],
    ['externalId eq "Jo" or userName eq "nobody"', 1],
    ['externalId eq "jo"', 0],
    [`id eq "${changed.id}" and name.familyName sw "x"`, 0],
    ['userName eq ""', 0],
  ])
    expect([filter, (await search(USERS, filter)).totalResults]).toEqual([filter, found]);
});

test.each(['"CORP\\\\r\\u00e9n \\"x\\""', '"corp\\\\rén \\"x\\""'])(
  'the escapes of %s are read in a filter',
  async (quoted) => {
    const user = await provision({ userName: 'CORP\\rén "x"' });
    expect((await search(USERS, `userName eq ${quoted}`)).Resources).toMatchObject([{ id: user.id }]);
    await scim.ok('DELETE', `${USERS}/${user.id}`);
  },
);

test('lists come in pages of a lasting order', async () => {
  const ids = [];
  for (let index = 0; index < 5; index++) ids.push((await provision({ displayName: 'Paged' })).id);
  const page = (query) => search(USERS, 'displayName eq "paged"', `&attributes=id&${query}`);
  expect(await page('startIndex=3&count=2')).toMatchObject({
    totalResults: 5,
    startIndex: 3,
    itemsPerPage: 2,
    Resources: [{ id: ids[2] }, { id: ids[3] }],
  });
  expect(await page('startIndex=-4&count=-1')).toMatchObject({
    totalResults: 5,
    startIndex: 1,
    Resources: [],
  });
});

test.each(['sam', 'newcomer'])(
  "a deleted user's account is ended for good, and %s with their id starts empty",
  async (name) => {
    const [externalId, mark] = [randomUUID(), randomUUID()];
    const leaver = await provision({ userName: `sam-${mark}`, externalId });
    await admin.ok('PATCH', `/api/v1/users/${leaver.userName}`, { role: 'admin' });
    const person = await actAs(leaver);
    await person.library('Private');
    const callers = [await person.token(), await person.team(), await connectionOf(person)];
    await scim.ok('DELETE', `${USERS}/${leaver.id}`);

    const next = await provision({ userName: `${name}-${mark}`, externalId });
    expect([next.id === leaver.id, await scim.status('GET', `${USERS}/${leaver.id}`)]).toEqual([false, 404]);
    const username = next.userName;
    const ended = (await admin.ok('GET', `/api/v1/users?q=${mark}&status=disabled`)).data[0].username;
    expect(ended.startsWith(leaver.userName)).toBe(true);

    expect(await holdings(username)).toMatchObject({
      user: { role: 'user' },
      libraries: [],
      tokens: [],
      teams: [],
    });
    expect(await admin.status('PATCH', `/api/v1/users/${ended}`, { active: true })).toBe(409);
    expect(await statusesOf(callers)).toEqual([401, 401, 401]);
    expect(await admin.ok('POST', `/api/v1/users/${ended}/transfer`, { to: username })).toMatchObject({
      libraries: 1,
      teams: 1,
    });
  },
);

test("an admin's group outlasts a delete and a renaming, and loses only the members that SCIM added", async () => {
  const [user, byHand] = [await provision(), await admin.createPerson()];
  const name = await admin.group(byHand);
  const [group] = (await search(GROUPS, `displayName eq "${name}"`)).Resources;
  await patch(
    group,
    { op: 'add', path: 'members', value: [{ value: user.id }] },
    { op: 'replace', path: 'displayName', value: 'Taken' },
  );
  await scim.ok('DELETE', `${GROUPS}/${group.id}`);
  expect((await admin.ok('GET', `/api/v1/groups/${name}/members`)).data).toMatchObject([
    { username: byHand.username },
  ]);
});

test('an account with no password gets one only when that is asked for by name', async () => {
  const { userName } = await provision();
  const path = `/api/v1/users/${userName}`;
  for (const call of [
    ['PUT', `${path}/password`, { password: PASSWORD }],
    ['POST', `${path}/reset-link`],
  ])
    expect(await refusalOf(admin, ...call)).toEqual([409, 'add_password']);
  const setPassword = ['users', 'set-password', userName, '--password-stdin'];
  for (const args of [setPassword, ['users', 'reset-link', userName]])
    expect(await runCommand(args, server.env, PASSWORD)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--add-password'),
    });
  expect(
    await nobody.at(server.url).status('POST', '/sessions', { username: userName, password: PASSWORD }),
  ).toBe(401);
  await admin.ok('POST', `${path}/reset-link`, { add_password: true });
  await runCommand([...setPassword, '--add-password'], server.env, PASSWORD);
  await Person.signIn(server.url, userName);
});

test('the last admin who can sign in stays one', async () => {
  const { admin: only } = await ownServer(WITH_SCIM);
  await scimClient(only.url).ok('POST', USERS, { userName: 'locked-out' });
  await only.ok('PATCH', '/api/v1/users/locked-out', { role: 'admin' });
  for (const change of [{ role: 'user' }, { active: false }])
    expect((await only.send('PATCH', '/api/v1/users/admin', change)).body).toMatchObject({
      status: 409,
      detail: expect.stringContaining('who can sign in'),
    });
});

test.each([
  ['deactivates', (user) => patch(user, { op: 'replace', path: 'active', value: false })],
  ['deletes', ({ id }) => scim.ok('DELETE', `${USERS}/${id}`)],
])('when it %s an admin, the teams whose JWT they were shown get seven days', async (_name, leave) => {
  const [leaver, owner] = [await provision(), await admin.createPerson()];
  await admin.ok('PATCH', `/api/v1/users/${leaver.userName}`, { role: 'admin' });
  const { id } = await owner.team();
  const team = owner.as((await (await actAs(leaver)).ok('POST', teamsPath(id, 'rotate/'))).jwt);
  await leave(leaver);
  const [due] = (await owner.ok('GET', '/api/v1/attention')).teams_to_rotate_soon.data;
  expect([
    await team.mcpStatus(),
    due.id,
    Math.round((Date.parse(due.rotate_by) - Date.now()) / 3_600_000),
  ]).toEqual([200, id, 168]);
});

test.each([
  ["Entra ID's removal", (id) => ({ op: 'Remove', path: 'members', value: [{ $ref: null, value: id }] })],
  [
    'a removal with a name',
    (id) => ({ op: 'remove', path: 'members', value: [{ value: id, display: 'Anyone' }] }),
  ],
  ['a removal in capitals', (id) => ({ op: 'remove', path: 'members', value: { value: id.toUpperCase() } })],
  ['a removal by filter', (id) => ({ op: 'remove', path: `members[value eq "${id}"]` })],
  [
    'a removal by a filter in capitals',
    (id) => ({ op: 'remove', path: `Members[Value eq "${id.toUpperCase()}"]` }),
  ],
  ['a replacement', (_id, kept) => ({ op: 'replace', path: 'members', value: [{ value: kept }] })],
])('%s takes a member and their agents out of a group, and may be sent twice', async (_name, removal) => {
  const [leaver, stayer] = [await provision(), await provision()];
  const name = await admin.group();
  const uid = await admin.library('Shared');
  await admin.grantGroup(uid, name, 'manager');
  const [group] = (await search(GROUPS, `displayName eq "${name}"`, '&excludedAttributes=members')).Resources;
  expect(group).not.toHaveProperty('members');
  await patch(group, { op: 'Add', path: 'members', value: [{ value: leaver.id }, { value: stayer.id }] });
  const token = await (await actAs(leaver)).token({ allowed_libraries: [uid] });
  expect(await token.reaches()).toEqual([uid]);
  for (let sent = 0; sent < 2; sent++)
    expect((await patch(group, removal(leaver.id, stayer.id))).members).toMatchObject([{ value: stayer.id }]);
  expect(await token.reaches()).toEqual([]);
});

test('a group is renamed, emptied of all but those whom an admin added, and deleted', async () => {
  const [user, byHand] = [await provision(), await admin.createPerson()];
  const group = await scim.ok('POST', GROUPS, { displayName: 'Before', members: [{ value: user.id }] });
  await admin.ok('PUT', `/api/v1/groups/Before/members/${byHand.username}`);
  await patch(group, { op: 'replace', value: { id: group.id, displayName: 'After' } });
  expect(
    (await search(GROUPS, `members[value eq "${user.id}"]`, '&excludedAttributes=members')).Resources,
  ).toMatchObject([{ displayName: 'After' }]);
  await patch(group, { op: 'remove', path: 'members' });
  expect((await admin.ok('GET', '/api/v1/groups/After/members')).data).toMatchObject([
    { username: byHand.username },
  ]);
  await scim.ok('DELETE', `${GROUPS}/${group.id}`);
  expect(await admin.status('GET', '/api/v1/groups/After')).toBe(404);
  expect((await runCommand(['audit', 'verify'], server.env)).code).toBe(0);
});

describe('a bad request gets a SCIM error, and changes nothing', () => {
  const DEACTIVATE = { op: 'replace', path: 'active', value: false };
  test.each([
    ['POST', '/Users', '{"userName":', 400, 'invalidSyntax'],
    ['POST', '/Users', [], 400, 'invalidSyntax'],
    ['POST', '/Users', {}, 400, 'invalidValue'],
    ['POST', '/Users', { userName: '###' }, 400, 'invalidValue'],
    ['POST', '/Users', { userName: 'a\0' }, 400, 'invalidValue'],
    ['POST', '/Users', { userName: 'a', active: 'no' }, 400, 'invalidValue'],
    ['POST', '/Groups', { displayName: 'A', members: [{ value: 'nobody' }] }, 400, 'invalidValue'],
    ['PATCH', '/Users/:id', {}, 400, 'invalidSyntax'],
    ['PATCH', '/Users/:id', patchOf(DEACTIVATE, { op: 'move', path: 'active' }), 400, 'invalidSyntax'],
    ['PATCH', '/Users/:id', patchOf(DEACTIVATE, { op: 'remove' }), 400, 'noTarget'],
    ['PATCH', '/Users/:id', patchOf(DEACTIVATE, { op: 'remove', path: 'userName' }), 400, 'mutability'],
    ['PATCH', '/Users/:id', patchOf(DEACTIVATE, { op: 'replace', path: 'displayName' }), 400, 'invalidValue'],
    ['PATCH', '/Users/:id', patchOf({ op: 'replace', path: 'active', value: 'Nope' }), 400, 'invalidValue'],
    ['PATCH', '/Users/:id', patchOf({ op: 'add', path: '__proto__.admin', value: true }), 400, 'invalidPath'],
    // A value that is too long is refused even if it would not be stored.
    [
      'PATCH',
      '/Users/:id',
      patchOf(
        { op: 'add', path: 'emails', value: [{ value: 'x'.repeat(500_000) }] },
        { op: 'remove', path: 'emails' },
      ),
      400,
      'invalidValue',
    ],
    ...['displayName', 'name.givenName', 'emails[type eq "work"].value'].map((path) => [
      'PATCH',
      '/Users/:id',
      patchOf({ op: 'add', path, value: {} }, { op: 'add', path, value: { '__proto__.polluted': 'x' } }),
      400,
      'invalidValue',
    ]),
    [
      'PATCH',
      '/Groups/:group',
      patchOf(
        {
          op: 'add',
          path: 'members',
          value: Array.from({ length: 1000 }, (_, index) => ({ value: `m${index}` })),
        },
        ...Array(101).fill({ op: 'remove', path: 'members[value co "x"]' }),
      ),
      400,
      'tooMany',
    ],
    [
      'PATCH',
      '/Users/:id',
      patchOf({ op: 'add', value: { 'constructor.prototype.admin': true } }),
      400,
      'invalidPath',
    ],
    [
      'PATCH',
      '/Users/:id',
      patchOf({ op: 'add', path: 'emails[__proto__ eq "x"].value', value: {} }),
      400,
      'invalidPath',
    ],
    [
      'PATCH',
      '/Users/:id',
      patchOf({ op: 'add', path: 'emails[type eq].value', value: 'a' }),
      400,
      'invalidPath',
    ],
    [
      'PATCH',
      '/Users/:id',
      patchOf({ op: 'replace', path: 'emails[type eq "home"]', value: { value: 'a' } }),
      400,
      'noTarget',
    ],
    ['GET', '/Users?filter=userName%20is%20x', undefined, 400, 'invalidFilter'],
    ['GET', `/Users?filter=userName%20eq%20%22${'%0A'.repeat(60)}`, undefined, 400, 'invalidFilter'],
    ['GET', '/Users?filter=userName%20eq%20%22%5Cu0000%22', undefined, 400, 'invalidFilter'],
    [
      'PATCH',
      '/Groups/:group',
      patchOf({ op: 'remove', path: 'members[display eq "ada"]' }),
      400,
      'invalidPath',
    ],
    ['GET', '/Users?count=many', undefined, 400, 'invalidValue'],
    ['GET', '/Users/nobody', undefined, 404],
    ['GET', '/Bulk', undefined, 404],
    ['DELETE', '/Schemas', undefined, 405],
  ])('%#: %s %s', async (method, path, body, status, scimType) => {
    const { id } = await provision();
    const group = await scim.ok('POST', GROUPS, { displayName: id });
    const before = await stored();
    const answer = await scim.send(
      method,
      `/scim/v2${path.replace(':id', id).replace(':group', group.id)}`,
      body,
    );
    expect([answer.status, answer.headers.get('content-type')]).toEqual([status, 'application/scim+json']);
    expect(answer.body).toEqual({
      schemas: ERROR,
      status: String(status),
      scimType,
      detail: expect.any(String),
    });
    expect(await stored()).toEqual(before);
  });
});

test('only its token opens it, that token opens nothing else, and guesses are throttled', async () => {
  for (const caller of [admin, new Caller(server.url), nobody.as(SCIM_TOKEN)])
    expect((await caller.send('GET', USERS)).body).toMatchObject({ schemas: ERROR, status: '401' });
  for (const path of ['/session', '/api/v1/users', '/metrics'])
    expect(await scim.status('GET', path)).toBe(401);
  const burst = await Promise.all(Array.from({ length: 250 }, () => scim.status('GET', '/scim/v2/Schemas')));
  expect(burst).toEqual(Array(250).fill(200));
  const from = { 'x-forwarded-for': '192.0.2.1' };
  const guesses = await Promise.all(
    Array.from({ length: 100 }, (_, index) => scim.as(`guess-${index}`).with(from).status('GET', USERS)),
  );
  expect(guesses).toEqual(Array(100).fill(401));
  expect((await scim.with(from).send('GET', USERS)).body).toMatchObject({ schemas: ERROR, status: '429' });
  expect(await scim.status('GET', USERS)).toBe(200);
});
