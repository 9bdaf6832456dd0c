import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { childOf, sessionOf, statusesOf, TOKENS } from '@/test/support/delegation';
import { startIdentityProvider } from '@/test/support/identity-provider';
import { OauthClient } from '@/test/support/oauth-client';
import { PASSWORD, teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import { GROUPS, patchOf, scimClient, USERS, WITH_SCIM } from '@/test/support/scim';
import { runCommand, waitFor } from '@/test/support/server';
import { ownServer, serverForTest } from '@/test/support/shared';

const ADA = {
  sub: 'a1',
  preferred_username: 'Ada',
  name: 'Ada Lovelace',
  email: 'ada@example.com',
  email_verified: true,
};

async function withProvider(env = {}, configuration = {}) {
  const idp = await startIdentityProvider(configuration);
  const own = await ownServer({ ...idp.env, ...env });
  const usernames = async () =>
    (await own.admin.ok('GET', '/api/v1/users')).data.map(({ username }) => username);
  return { idp, usernames, ...own };
}

const refusalOf = ({ identity, landed }) =>
  identity ? 'admitted' : new URLSearchParams(landed.split('?')[1]).get('reason');

test('names come from UserInfo, are made to fit, and lead to no existing account', async () => {
  const { idp, admin } = await withProvider();
  const nameOf = async (visitor) => (await idp.signIn(visitor)).identity.username;
  expect(await nameOf(ADA)).toBe('ada');
  expect((await admin.ok('GET', '/api/v1/users/ada/holdings')).user).toMatchObject({
    display_name: 'Ada Lovelace',
    email: 'ada@example.com',
    role: 'user',
  });
  expect(await nameOf({ sub: 'b', email: 'Bob@example.com' })).toBe('bob@example.com');
  expect(await nameOf({ sub: 'c', name: "Cé O'Neill" })).toBe('cé.o-neill');
  expect(await nameOf({ sub: 'd', preferred_username: 'admin' })).toMatch(/^admin-\w{6}$/);
  expect(await nameOf({ ...ADA, sub: 'another' })).toMatch(/^ada-\w{6}$/);
  expect(await nameOf({ ...ADA, preferred_username: 'renamed' })).toBe('ada');

  const nameless = (await idp.signIn({ sub: 'e' })).identity;
  expect(nameless.username).toBe('user');
  expect((await idp.signIn({ sub: 'e', preferred_username: 'eve' })).identity).toMatchObject({
    username: 'eve',
    user_id: nameless.user_id,
  });
});

test('a provider that gives no UserInfo still signs people in, and a second factor is left to it', async () => {
  const { idp, server } = await withProvider(
    { MNEMOSYNE_REQUIRE_SECOND_FACTOR: 'everyone' },
    { conformIdTokenClaims: false },
  );
  idp.userInfoDown = true;
  const ada = await idp.signIn(ADA);
  expect(ada.identity).toMatchObject({ username: 'ada', scopes: ['read', 'write', 'manage'] });
  for (const path of ['/api/v1/totp', '/api/v1/passkeys/options'])
    expect(await ada.status('POST', path, { password: '' })).toBe(409);
  await waitFor('the warning', () => server.output.stderr.includes('the provider gave no UserInfo'), 10);
});

test('only a verified address in an allowed domain is admitted, at every sign-in', async () => {
  const { idp, admin, usernames } = await withProvider({
    MNEMOSYNE_OIDC_ALLOWED_DOMAINS: '@Example.com, bücher.example',
  });
  const cases = [
    [{ email: 'ada@elsewhere.com' }, 'sso_domain'],
    [{ email: 'ada@notexample.com' }, 'sso_domain'],
    [{ email: 'ada@sub.example.com' }, 'sso_domain'],
    [{ email: 'ada@example.com.evil.test' }, 'sso_domain'],
    [{ email: 'ada@example.com/.evil.test' }, 'sso_domain'],
    [{ email: 'ada@example.com@evil.test' }, 'sso_unverified'],
    [{ email_verified: false }, 'sso_unverified'],
    [{ email_verified: 'false' }, 'sso_unverified'],
    [{ email_verified: undefined }, 'sso_unverified'],
    [{ email: undefined }, 'sso_unverified'],
  ];
  for (const [claims, reason] of cases)
    expect([claims, refusalOf(await idp.signIn({ ...ADA, ...claims }))]).toEqual([claims, reason]);
  expect(await usernames()).toEqual(['admin']);
  for (const claims of [
    { email: 'Ada@EXAMPLE.com' },
    { email: 'ada@xn--bcher-kva.example', email_verified: 'true' },
    { email_verified: undefined, xms_edov: true },
  ])
    expect(refusalOf(await idp.signIn({ ...ADA, ...claims }))).toBe('admitted');
  expect(refusalOf(await idp.signIn({ ...ADA, email: 'ada@elsewhere.com' }))).toBe('sso_domain');
  expect(
    (await admin.ok('GET', '/api/v1/refusals')).data.find(({ reason }) => reason === 'sso_domain').credential,
  ).toMatchObject({ name: 'ada@elsewhere.com' });
});

test.each([',', '*.example.com', 'ada@example.com'])(
  'allowed domains of "%s" stop the start',
  async (domains) => {
    const env = {
      MNEMOSYNE_OIDC_ISSUER: 'https://idp.example',
      MNEMOSYNE_OIDC_CLIENT_ID: 'x',
      MNEMOSYNE_OIDC_ALLOWED_DOMAINS: domains,
    };
    expect(await runCommand(['serve'], env)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('must list whole domains'),
    });
  },
);

test('the groups claim sets membership of existing groups, binds tokens, and leaves what an admin did', async () => {
  const { idp, admin } = await withProvider({ MNEMOSYNE_OIDC_GROUPS_CLAIM: 'groups' });
  for (const name of ['Sales', 'Legal', 'By hand', 'Both'])
    await admin.ok('POST', '/api/v1/groups', { name });
  const uid = await admin.library('Prices');
  await admin.grantGroup(uid, 'Sales', 'manager');
  async function groupsAfter(groups) {
    await idp.signIn({ ...ADA, groups });
    return (await admin.ok('GET', '/api/v1/users/ada/holdings')).groups;
  }
  expect(await groupsAfter(['sales', '/Legal', 'Both', 'Unknown', 7])).toEqual(['Both', 'Legal', 'Sales']);
  for (const name of ['By hand', 'Both']) await admin.ok('PUT', `/api/v1/groups/${name}/members/ada`);
  const ada = await idp.signIn({ ...ADA, groups: ['Sales', 'By hand'] });
  const token = admin.as(
    (await ada.ok('POST', '/api/v1/tokens', { name: 'Agent', allowed_libraries: [uid] })).token,
  );
  expect(await token.reaches()).toEqual([uid]);

  idp.userInfoDown = true;
  expect((await idp.signIn({ ...ADA, groups: [] })).identity).toBeUndefined();
  expect(await token.reaches()).toEqual([uid]);
  idp.userInfoDown = false;
  expect(await groupsAfter('Legal')).toEqual(['Both', 'By hand', 'Legal']);
  expect(await token.reaches()).toEqual([]);
  expect(await groupsAfter(undefined)).toEqual(['Both', 'By hand']);
  expect((await admin.ok('GET', '/api/v1/groups')).data).toHaveLength(4);
  expect((await admin.ok('GET', '/api/v1/audit?action=group_member_remove')).data[0]).toMatchObject({
    credential_kind: 'sso',
  });
});

test("a failed sign-in logs the provider's error code, and no secret", async () => {
  const { idp, server } = await withProvider({ MNEMOSYNE_OIDC_CLIENT_SECRET: 'a mistaken secret' });
  for (const [visitor, code] of [
    [ADA, 'invalid_client'],
    [undefined, 'access_denied'],
  ]) {
    expect((await idp.signIn(visitor)).landed).toMatch(/^\/login\?error=/);
    await waitFor(code, () => server.output.stderr.includes(`"provider_error":"${code}"`), 10);
  }
  expect(server.output.stderr).toContain('"type":"CallbackRouteError"');
  expect(server.output.stderr).not.toContain('mistaken');
});

test('an issuer with a slash too many is named in the log', async () => {
  const idp = await startIdentityProvider();
  const { server } = await ownServer({
    ...idp.env,
    MNEMOSYNE_OIDC_ISSUER: `${idp.env.MNEMOSYNE_OIDC_ISSUER}//`,
  });
  expect((await idp.signIn(ADA)).identity).toBeUndefined();
  await waitFor('the hint', () => server.output.stderr.includes('Check that MNEMOSYNE_OIDC_ISSUER'), 10);
});

test('a first sign-in finds the account that SCIM made, by an id or a verified address and by nothing less', async () => {
  const { idp, admin, usernames } = await withProvider(WITH_SCIM);
  const scim = scimClient(admin.url);
  const cases = [
    [
      { userName: 'okta', externalId: '00u1' },
      { sub: '00u1', preferred_username: 'other' },
    ],
    [
      { userName: 'entra', externalId: 'object-1' },
      { sub: 'pairwise', oid: 'object-1' },
    ],
    [{ userName: 'Ada@Example.com' }, ADA],
    [
      { userName: 'bob', emails: [{ value: 'bob@example.com', primary: true }] },
      { sub: 'b', email: 'Bob@example.com', email_verified: true },
    ],
  ];
  const ids = [];
  for (const [user] of cases) ids.push((await scim.ok('POST', USERS, user)).id);
  for (const claims of [
    { preferred_username: 'okta' },
    { email: 'ada@example.com', email_verified: false },
    { preferred_username: 'bob@example.com' },
  ])
    expect(refusalOf(await idp.signIn({ sub: 'impostor', ...claims }))).toBe('sso_unproven');
  for (const [index, [, visitor]] of cases.entries())
    expect((await idp.signIn(visitor)).identity.user_id).toBe(ids[index]);
  expect(refusalOf(await idp.signIn({ ...ADA, sub: 'a second subject' }))).toBe('sso_unproven');

  await scim.ok('PATCH', `${USERS}/${ids[0]}`, patchOf({ op: 'replace', value: { active: false } }));
  await scim.ok(
    'DELETE',
    `${USERS}/${(await scim.ok('POST', USERS, { userName: 'gone', externalId: 'g' })).id}`,
  );
  for (const sub of ['00u1', 'g']) expect(refusalOf(await idp.signIn({ sub }))).toBe('user_disabled');
  expect(await usernames()).toEqual(['admin', 'okta', 'entra', 'ada@example.com', 'bob', 'gone']);
});

test('SCIM takes on someone who signed in first, and not someone who only took their name', async () => {
  const { idp, admin } = await withProvider({ ...WITH_SCIM, MNEMOSYNE_OIDC_GROUPS_CLAIM: 'groups' });
  const scim = scimClient(admin.url);
  const ada = await idp.signIn(ADA);
  await idp.signIn({ sub: 'squatter', preferred_username: 'chief@example.com', email: 'chief@example.com' });
  expect(await scim.status('POST', USERS, { userName: 'chief@example.com' })).toBe(409);
  const { id } = await scim.ok('POST', USERS, { userName: 'ada@example.com' });
  expect(id).toBe(ada.identity.user_id);

  await scim.ok('POST', GROUPS, { displayName: 'Provisioned', members: [{ value: id }] });
  await idp.signIn({ ...ADA, groups: [] });
  expect((await admin.ok('GET', '/api/v1/users/ada/holdings')).groups).toEqual(['Provisioned']);
  await scim.ok('DELETE', `${USERS}/${id}`);
  expect(await ada.status('GET', '/session')).toBe(401);
});

test('nobody is left with a second account that the provider cannot deactivate', async () => {
  const { idp, admin, usernames } = await withProvider(WITH_SCIM);
  const scim = scimClient(admin.url);
  await scim.ok('POST', USERS, { userName: ADA.email });
  idp.userInfoDown = true;
  expect((await idp.signIn(ADA)).identity).toBeUndefined();
  idp.userInfoDown = false;

  await idp.signIn({ sub: 'b', preferred_username: 'bob', email: 'Bob@example.com' });
  await idp.signIn({ sub: 'c', preferred_username: 'cy' });
  await admin.ok('PUT', '/api/v1/users/cy/password', { password: PASSWORD, add_password: true });
  for (const user of [{ userName: 'bob@example.com' }, { userName: 'cy@example.com', externalId: 'c' }])
    expect(await scim.status('POST', USERS, user)).toBe(409);
  expect(await usernames()).toEqual(['admin', ADA.email, 'bob', 'cy']);

  // Nothing is known of this one but a subject when SCIM sends them.
  await idp.signIn({ sub: 'd' });
  const { id } = await scim.ok('POST', USERS, { userName: 'di@example.com' });
  const di = await idp.signIn({ sub: 'd', email: 'di@example.com', email_verified: true });
  await scim.ok('PATCH', `${USERS}/${id}`, patchOf({ op: 'replace', value: { active: false } }));
  expect([di.identity.user_id === id, await di.status('GET', '/session')]).toEqual([false, 401]);
});

test("someone who has been given a leaver's address is not ended with them, and a signed-in admin enables them", async () => {
  const { idp, admin } = await withProvider(WITH_SCIM);
  const scim = scimClient(admin.url);
  const { id } = await scim.ok('POST', USERS, {
    userName: 'desk@example.com',
    externalId: 'left',
    active: false,
  });
  await idp.signIn({ sub: 'm', preferred_username: 'max' });
  const max = await idp.signIn({ sub: 'm', email: 'desk@example.com', email_verified: true });
  const token = admin.as((await max.ok('POST', '/api/v1/tokens', { name: 'Agent' })).token);
  await scim.ok('DELETE', `${USERS}/${id}`);
  const enable = async (caller) => [
    await caller.status('PATCH', '/api/v1/users/max', { active: true }),
    await token.mcpStatus(),
  ];
  expect(await enable(await admin.token({ scopes: ['admin'] }))).toEqual([403, 401]);
  expect(await enable(admin)).toEqual([200, 200]);
});

test('once SCIM is turned off, an admin can enable someone whom it deactivated', async () => {
  const { admin, server } = await withProvider(WITH_SCIM);
  await scimClient(admin.url).ok('POST', USERS, { userName: 'sam', active: false });
  expect(await admin.status('PATCH', '/api/v1/users/sam', { active: true })).toBe(409);
  await server.stop();
  await serverForTest({ ...server.env, MNEMOSYNE_SCIM_TOKEN: undefined });
  expect(await admin.ok('PATCH', '/api/v1/users/sam', { active: true })).toMatchObject({ active: true });
});

test("a newcomer with a disabled leaver's address gets an account of their own", async () => {
  const { idp, admin } = await withProvider(WITH_SCIM);
  await idp.signIn(ADA);
  await admin.ok('PATCH', '/api/v1/users/ada', { active: false });
  const { id } = await scimClient(admin.url).ok('POST', USERS, { userName: ADA.email, externalId: 'new' });
  expect((await idp.signIn({ ...ADA, sub: 'new' })).identity.user_id).toBe(id);
});

test.each([
  ['is an admin', (admin) => admin.ok('PATCH', '/api/v1/users/boss', { role: 'admin' })],
  [
    'has a password',
    (admin) => admin.ok('PUT', '/api/v1/users/boss/password', { password: PASSWORD, add_password: true }),
  ],
])('SCIM cannot steer a first sign-in to an account that %s', async (_name, guard) => {
  const { idp, admin } = await withProvider(WITH_SCIM);
  const scim = scimClient(admin.url);
  const { id } = await scim.ok('POST', USERS, { userName: 'boss', externalId: 'real' });
  await guard(admin);
  await scim.ok('PATCH', `${USERS}/${id}`, patchOf({ op: 'replace', path: 'externalId', value: 'thief' }));
  expect((await idp.signIn({ sub: 'thief' })).identity.user_id).not.toBe(id);
  expect((await idp.signIn({ sub: 'real' })).identity.user_id).toBe(id);
});

test('with no allowed domains, only those who have an account, were sent by SCIM or were invited get in', async () => {
  const { idp, admin, server, usernames } = await withProvider(WITH_SCIM);
  await idp.signIn(ADA);
  await server.stop();
  await serverForTest({ ...server.env, MNEMOSYNE_OIDC_ALLOWED_DOMAINS: undefined });
  await scimClient(admin.url).ok('POST', USERS, { userName: 'sent', externalId: 's' });
  await admin.ok('POST', '/api/v1/invitations', { username: 'grace@example.org' });
  const verified = (sub, email) => ({ sub, email, email_verified: true });
  const outcomes = [];
  for (const visitor of [
    verified('x', 'stranger@elsewhere.example'),
    { sub: 'y', email: 'grace@example.org' },
    ADA,
    { sub: 's' },
    verified('g', 'Grace@example.org'),
  ])
    outcomes.push(refusalOf(await idp.signIn(visitor)));
  expect(outcomes).toEqual(['sso_uninvited', 'sso_uninvited', 'admitted', 'admitted', 'admitted']);
  expect(await usernames()).toEqual(['admin', 'ada', 'sent', 'grace@example.org']);
});

test('an invited name is kept for its address, which gets it and its groups from outside the allowed domains', async () => {
  const { idp, admin } = await withProvider({ ...WITH_SCIM, MNEMOSYNE_OIDC_ALLOWED_DOMAINS: 'example.com' });
  const groups = [await admin.group()];
  const { url } = await admin.ok('POST', '/api/v1/invitations', {
    username: 'grace',
    email: 'grace@guest.example',
    role: 'admin',
    groups,
  });
  const linkStatus = () => admin.status('POST', '/api/v1/invitations/check', { secret: url.split('#')[1] });
  const mallory = await idp.signIn({ ...ADA, preferred_username: 'grace' });
  await scimClient(admin.url).ok('POST', USERS, { userName: 'grace' });
  expect([mallory.identity.username, await linkStatus()]).toEqual([expect.stringMatching(/^grace-/), 200]);

  const grace = {
    sub: 'g',
    preferred_username: 'ghopper',
    email: 'grace@guest.example',
    email_verified: true,
  };
  for (let times = 0; times < 2; times++) expect((await idp.signIn(grace)).identity.username).toBe('grace');
  expect(await admin.ok('GET', '/api/v1/users/grace/holdings')).toMatchObject({
    groups,
    has_password: false,
    user: { role: 'user' },
  });
  expect(await linkStatus()).toBe(403);
});

test('someone whom SCIM deleted is refused until it sends them again, and then starts empty', async () => {
  const { idp, admin } = await withProvider(WITH_SCIM);
  const scim = scimClient(admin.url);
  const send = () => scim.ok('POST', USERS, { userName: 'ada', externalId: ADA.sub });
  const first = await send();
  await (await idp.signIn(ADA)).ok('POST', '/api/v1/libraries', { name: 'Hers' });
  await scim.ok('DELETE', `${USERS}/${first.id}`);
  expect([refusalOf(await idp.signIn(ADA)), await admin.status('POST', '/api/v1/users/ada/unlink')]).toEqual([
    'user_disabled',
    409,
  ]);
  const second = await send();
  expect(second.id).not.toBe(first.id);
  expect((await idp.signIn(ADA)).identity).toMatchObject({ user_id: second.id, libraries: [] });
});

test('an unlinked identity loses its sessions and no longer leads to the account', async () => {
  const { idp, admin } = await withProvider();
  const ada = await idp.signIn(ADA);
  expect(await (await admin.token({ scopes: ['admin'] })).status('POST', '/api/v1/users/ada/unlink')).toBe(
    403,
  );
  await admin.ok('POST', '/api/v1/users/ada/unlink');
  expect(await ada.status('GET', '/session')).toBe(401);
  expect((await idp.signIn(ADA)).identity.user_id).not.toBe(ada.identity.user_id);
});

test('after 30 days with no sign-in, tokens and connections pause until the next, and teams go on', async () => {
  const { idp, admin, database } = await withProvider(WITH_SCIM);
  await scimClient(admin.url).ok('POST', USERS, { userName: 'managed', externalId: 'm' });
  const [ada, managed, both] = [
    await idp.signIn(ADA),
    await idp.signIn({ sub: 'm' }),
    await idp.signIn({ sub: 'b', preferred_username: 'both' }),
  ];
  await admin.ok('PUT', '/api/v1/users/both/password', { password: PASSWORD, add_password: true });
  const tokenOf = async (person) => admin.as((await person.ok('POST', TOKENS, { name: 'Agent' })).token);
  const token = await tokenOf(ada);
  const client = await OauthClient.register(admin.url);
  client.cookies.set('session', /mnemosyne\.session=[^;]+/.exec(ada.headers.cookie)[0]);

  const pausing = [token, await childOf(token), await sessionOf(token), await client.connect(ada)];
  const team = admin.as((await ada.ok('POST', teamsPath(), { id: randomUUID(), name: 'Left' })).jwt);
  const lasting = [team, await tokenOf(managed), await tokenOf(both)];
  const passDays = (days) =>
    sql(
      database.superuserUrl,
      `UPDATE app_user SET provider_seen_at = provider_seen_at - interval '${days} days'`,
    );

  await admin.ok('PATCH', '/api/v1/users/ada', { role: 'admin' });
  const inviter = admin.as((await ada.ok('POST', TOKENS, { name: 'HR', scopes: ['admin'] })).token);
  await inviter.ok('POST', '/api/v1/invitations', { username: 'new' });
  const invited = async () => (await admin.ok('GET', '/api/v1/invitations')).data.length;

  await passDays(29);
  expect(await invited()).toBe(1);

  expect(await statusesOf(pausing)).toEqual([200, 200, 200, 200]);
  await passDays(2);
  expect(await statusesOf([...pausing, ...lasting])).toEqual([401, 401, 401, 401, 200, 200, 200]);
  expect(await invited()).toBe(0);
  await admin.ok('DELETE', `${TOKENS}/${(await admin.ok('GET', `${TOKENS}?all=true&q=HR`)).data[0].id}`);
  expect((await token.send('GET', '/session')).body.detail).toMatch(/sign in/);
  expect(await token.status('POST', '/sessions', { key: token.secret })).toBe(401);
  for (const list of ['tokens', 'connections'])
    expect((await admin.ok('GET', `/api/v1/${list}?all=true&status=paused`)).data).toMatchObject([
      { username: 'ada', effective_status: 'paused' },
    ]);
  expect((await admin.ok('GET', '/api/v1/attention?all=true')).teams_of_absent_owners.data).toMatchObject([
    { name: 'Left' },
  ]);
  await idp.signIn(ADA);
  expect(await statusesOf(pausing)).toEqual([200, 200, 200, 200]);
});
