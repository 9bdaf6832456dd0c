import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sql } from '@/test/support/postgres';
import { ownServer } from '@/test/support/shared';
import { runs } from '@/test/support/soak';
import { OauthClient } from '../support/oauth-client';
import { ADDRESSES, boundsOf, lineOf, mayRead, publishingOf, reachOf, works } from './access-model';
import { DELEGATION_STEPS } from './model-delegation-steps';
import { PEOPLE_STEPS } from './model-people-steps';
import { STEPS } from './model-steps';
import { World } from './model-world';

const byUid = (a, b) => a.uid.localeCompare(b.uid);
const expectedOf = (world, grant) =>
  reachOf(grant, world.libraries)
    .map(({ library, writable }) => ({ uid: library.uid, writable }))
    .sort(byUid);
const shown = (libraries) => libraries.map(({ uid, writable }) => ({ uid, writable })).sort(byUid);

async function checkSecret(world, secret) {
  const { grant } = secret;
  const caller = world.callerOf(secret);
  if (!works(secret)) return expect(await caller.mcpStatus()).toBe(401);
  const { scopes, networks } = boundsOf(secret);
  expect((await caller.tool('get_session_identity')).scopes).toEqual(scopes);
  for (const address of ADDRESSES.filter((each) => !networks.addresses.includes(each)))
    expect(await caller.with({ 'x-forwarded-for': address }).mcpStatus()).toBe(401);
  if (grant.kind === 'token' && (scopes.includes('ingest') || scopes.includes('manage')))
    for (const library of world.libraries)
      expect(await caller.status('GET', `/api/v1/sync/progress?source=x&library_uid=${library.uid}`)).toBe(
        publishingOf(grant, [library]).length > 0 ? 200 : 404,
      );
  if (!scopes.includes('read')) return;
  expect(shown((await caller.tool('list_libraries')).libraries)).toEqual(expectedOf(world, grant));
  const { results } = await caller.tool('search', { query: 'quince', limit: 100 });
  expect(results.map((hit) => hit.item_uid).sort()).toEqual(
    reachOf(grant, world.libraries)
      .flatMap(({ library }) => library.items)
      .sort(),
  );
}

async function checkReachView(world, grant) {
  if (grant.kind === 'password' || grant.kind === 'child') return;
  const { libraries } = await world.admin.ok('GET', `/api/v1/credentials/${grant.kind}/${grant.id}/reach`);
  expect(shown(libraries.filter(({ reachable }) => reachable))).toEqual(
    world.isLive(grant) ? expectedOf(world, grant) : [],
  );
  const { data } = await world.admin.ok('GET', `/api/v1/credentials/${grant.kind}/${grant.id}/children`);
  const children = world.secrets.filter(
    (secret) => secret.grant.parent && lineOf(secret).at(-1).grant === grant && works(secret),
  );
  expect(data.map(({ id }) => id).sort()).toEqual(children.map((child) => child.grant.id).sort());
}

async function checkReadersView(world, library) {
  const { data } = await world.admin.ok('GET', `/api/v1/libraries/${library.uid}/readers?limit=1000`);
  const readers = world.grants.filter(
    (grant) =>
      grant.kind !== 'child' &&
      world.isLive(grant) &&
      (reachOf(grant, [library]).length > 0 || (grant.kind === 'password' && mayRead(grant.user, library))),
  );
  expect(data.map(({ kind, id, username }) => (kind === 'user' ? username : id)).sort()).toEqual(
    readers.map((grant) => grant.id ?? grant.user.person.username).sort(),
  );
}

// Libraries and credentials are made more often than they are ended, so that set-ups grow.
const ALL_STEPS = { ...STEPS, ...DELEGATION_STEPS, ...PEOPLE_STEPS };
const times = (count, ...names) => names.flatMap((name) => Array(count).fill(name));
const MIXES = {
  everything: [
    ...Object.keys(ALL_STEPS),
    ...times(3, 'createLibrary', 'grant'),
    ...times(2, 'createToken', 'attach', 'makeChild'),
  ],
  'groups and transfers': [
    ...Object.keys(PEOPLE_STEPS),
    ...times(2, 'createLibrary', 'joinGroup', 'grantGroup', 'accept', 'attach'),
    ...[
      'grant',
      'removeMember',
      'letReadersConnect',
      'createToken',
      'createTeam',
      'makeChild',
      'rotate',
      'disableOrEnable',
      'passTime',
    ],
  ],
  'credentials that act alone': [
    ...Object.keys(DELEGATION_STEPS),
    ...times(2, 'createBoundedToken', 'tokenMakesToken', 'tokenEditsToken', 'tokenRotatesToken', 'makeChild'),
    ...['createLibrary', 'createTeam', 'signInWithToken', 'rotate', 'makeChild'],
  ],
};
const stepFrom = (names) =>
  fc.tuple(fc.constantFrom(...names), fc.noBias(fc.array(fc.nat(839), { minLength: 8, maxLength: 8 })));

test.each(Object.keys(MIXES))(
  'after each random step among %s, every credential has what the model says and no more, and the views agree',
  async (mix) => {
    const { admin, database } = await ownServer({ MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1' });
    const people = [await admin.createPerson(), await admin.createPerson()];
    // Once, since an address may register only so many clients.
    const { registration } = await OauthClient.register(admin.url);
    const property = fc.asyncProperty(
      fc.noBias(fc.array(fc.noBias(stepFrom(MIXES[mix])), { maxLength: 120, size: 'max' })),
      async (steps) => {
        await sql(
          database.superuserUrl,
          'DELETE FROM library; DELETE FROM user_group; UPDATE app_user SET active = true; UPDATE token SET revoked_at = now(); UPDATE connection SET revoked_at = now(); DELETE FROM team; DELETE FROM child_token; DELETE FROM sign_in_throttle',
        );
        const world = await World.of(admin, people, registration, database.superuserUrl);
        for (const [name, choices] of steps) {
          let used = 0;
          await ALL_STEPS[name](
            world,
            (options) => options[choices[used++ % choices.length] % options.length],
          );
          await Promise.all([
            ...world.secrets.map((secret) => checkSecret(world, secret)),
            ...world.grants.map((grant) => checkReachView(world, grant)),
            ...world.libraries.map((library) => checkReadersView(world, library)),
          ]);
        }
      },
    );
    await fc.assert(property, { ...runs(8, 90), endOnFailure: !process.env.SOAK });
  },
);
