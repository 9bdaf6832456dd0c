import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { inSeconds, sessionOf, TOKENS } from '@/test/support/delegation';
import { PASSWORD, teamsPath } from '@/test/support/person';
import { waitFor } from '@/test/support/server';
import { admin, newPerson, nobody, ownServer } from '@/test/support/shared';

const ALL = ['read', 'write', 'manage', 'admin'];
const userPath = ({ username }, rest = '') => `/api/v1/users/${username}${rest}`;
const FLOOR = ['10.0.0.0/8'];

/** Each makes what it needs, and gives the call. */
const IN_PERSON = {
  'make an admin': async () => [
    'POST',
    '/api/v1/users',
    { username: `a-${randomUUID()}`, password: PASSWORD, role: 'admin' },
  ],
  'promote a user': async (user) => ['PATCH', userPath(user), { role: 'admin' }],
  'demote an admin': async () => ['PATCH', userPath(await newPerson('admin')), { role: 'user' }],
  async 'enable an admin'() {
    const path = userPath(await newPerson('admin'));
    await admin.ok('PATCH', path, { active: false });
    return ['PATCH', path, { active: true }];
  },
  'set a password': async (user) => ['PUT', userPath(user, '/password'), { password: 'one that I know' }],
  'make a reset link': async (user) => ['POST', userPath(user, '/reset-link')],
  'transfer what a user owns': async (user) => [
    'POST',
    userPath(user, '/transfer'),
    { to: (await newPerson()).username },
  ],
  "attach a workspace to another's team": async (user) => [
    'PUT',
    teamsPath((await user.team()).id, 'workspaces/'),
    { workspace_ids: ['north'] },
  ],
  "let another's team write": async (user) => [
    'PATCH',
    teamsPath((await user.team()).id),
    { can_write: true },
  ],
  ...Object.fromEntries(
    [
      ["resume another's team", { paused: true }, { paused: false }],
      ["open another's team to more networks", { allowed_networks: FLOOR }, { allowed_networks: [] }],
    ].map(([name, narrow, widen]) => [
      name,
      async (user) => {
        const path = teamsPath((await user.team()).id);
        await user.ok('PATCH', path, narrow);
        return ['PATCH', path, widen];
      },
    ]),
  ),
  async "restore another's team"(user) {
    const { id } = await user.team();
    await user.ok('DELETE', teamsPath(id));
    return ['POST', teamsPath(id, 'restore/')];
  },
};

test.each(Object.keys(IN_PERSON))('an admin token cannot %s, and a signed-in admin can', async (name) => {
  const token = await admin.token({ scopes: ALL });
  const call = await IN_PERSON[name](await newPerson());
  for (const caller of [token, await sessionOf(token)])
    expect((await caller.send(...call)).body).toMatchObject({
      status: 403,
      detail: expect.stringContaining('signed-in admin'),
    });
  await admin.ok(...call);
});

test("an admin token shares only its own user's library with everyone, and unshares any", async () => {
  const { admin: operator } = await ownServer();
  const [token, user] = [await operator.token({ scopes: ALL }), await operator.createPerson()];
  const [theirs, own] = [await user.library('Private'), await operator.library('Own')].map(
    (uid) => `/api/v1/libraries/${uid}`,
  );
  expect([
    await token.status('PATCH', theirs, { shared: true }),
    await token.status('PATCH', own, { shared: true }),
  ]).toEqual([403, 200]);
  await operator.ok('PATCH', theirs, { shared: true });
  expect((await token.ok('PATCH', theirs, { shared: false })).shared).toBe(false);
});

test('an admin token still lists, revokes, disables, invites, groups, and rotates or narrows teams', async () => {
  const [token, user, colleague] = [
    await admin.token({ scopes: ALL }),
    await newPerson(),
    await newPerson('admin'),
  ];
  const team = await user.team(['north']);
  for (const call of [
    ['GET', '/api/v1/tokens?all=true'],
    ['DELETE', `${TOKENS}/${(await user.token()).id}`],
    ['POST', '/api/v1/invitations', { username: `i-${randomUUID()}` }],
    ['POST', '/api/v1/users', { username: `u-${randomUUID()}`, password: PASSWORD }],
    ['PUT', `/api/v1/groups/${await admin.group()}/members/${user.username}`],
    ['POST', teamsPath(team.id, 'rotate/')],
    ['PUT', teamsPath(team.id, 'workspaces/'), { workspace_ids: [] }],
    ['PATCH', teamsPath(team.id), { paused: true, allowed_networks: FLOOR }],
    ['PATCH', userPath(colleague), { active: false }],
    ['PATCH', userPath(user), { active: false }],
    ['PATCH', userPath(user), { active: true }],
  ])
    expect(await token.status(...call), call.join(' ')).toBeLessThan(300);
});

test.each([
  ['loses the admin scope', (path) => admin.ok('PATCH', path, { scopes: ['read'] }), { scopes: ALL }],
  [
    'expires early',
    async (path) => {
      await admin.ok('POST', `${path}/shorten`, { expires_at: inSeconds(1) });
      await waitFor('the expiry', async () => (await admin.ok('GET', path)).status === 'expired');
    },
    { expires_at: null },
  ],
])('an invitation that ended when its token %s stays ended', async (_name, end, revival) => {
  const token = await admin.token({ scopes: ALL });
  const { url } = await token.ok('POST', '/api/v1/invitations', { username: `i-${randomUUID()}` });
  await end(`${TOKENS}/${token.id}`);
  await admin.ok('PATCH', `${TOKENS}/${token.id}`, revival);
  expect(
    await nobody.status('POST', '/api/v1/invitations/accept', {
      secret: url.split('#')[1],
      password: PASSWORD,
    }),
  ).toBe(403);
});
