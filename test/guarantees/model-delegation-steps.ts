import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { CHILDREN, TOKENS } from '@/test/support/delegation';
import { teamsPath } from '@/test/support/person';
import { sql } from '@/test/support/postgres';
import {
  ANYWHERE,
  boundsOf,
  endSeenBy,
  familyOf,
  holdsScopes,
  HOUR_MS,
  isSubset,
  isWithin,
  lineOf,
  NETWORKS,
  noteEdit,
  noteRotation,
  reachOf,
  works,
} from './access-model';
import { grantPath, live, onGrant } from './model-steps';

const ALL = ['read', 'write', 'manage'];
const SCOPE_SETS = [ALL, ALL, ['read', 'manage'], ['manage'], ['read', 'write'], ['read'], ['ingest']];
// Lives are odd numbers of hours and time passes in even ones, so nothing ends while a step is running.
const LIVES_HOURS = [3, 73, 721];

const isoOf = (expiry) => (expiry === Infinity ? null : new Date(expiry).toISOString());
const msOf = (iso) => (iso ? Date.parse(iso) : Infinity);

const mayHave = (token, scopes) => !scopes.includes('manage') || token.listed.length === 0;

/** What is asked for. An undefined term is left out of the request. */
function pickTerms(pick) {
  const asked = {
    scopes: pick(SCOPE_SETS),
    expiry: pick([undefined, undefined, Infinity, Date.now() + pick(LIVES_HOURS) * HOUR_MS]),
    networks: pick([undefined, undefined, pick(NETWORKS)]),
  };
  return {
    asked,
    body: {
      scopes: asked.scopes,
      expires_at: asked.expiry && isoOf(asked.expiry),
      allowed_networks: asked.networks?.list,
    },
  };
}

/** Every token and team as the database has it, with no help from the model. */
async function storedCredentials({ databaseUrl }) {
  const rows = await sql(
    databaseUrl,
    `
    SELECT id, hash AS secret, scopes, expires_at, allowed_networks, NULL AS workspace_ids FROM token WHERE revoked_at IS NULL
    UNION ALL SELECT id, active_jti::text, CASE WHEN can_write THEN '{read,write}' ELSE '{read}' END::text[], NULL, allowed_networks, workspace_ids FROM team`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** The invariant: whatever a credential's call made, changed or gave it the secret of, lies within what that credential had. */
function expectNothingExceeds(bounds, before, after) {
  for (const [id, row] of after) {
    const old = before.get(id);
    if (JSON.stringify(old) === JSON.stringify(row)) continue;
    const [isToken, issued] = [row.workspace_ids === null, old?.secret !== row.secret];
    const { addresses } = NETWORKS.find(({ list }) => list.join() === row.allowed_networks.join());
    if (isToken)
      expect([bounds.superseded, (row.expires_at?.getTime() ?? Infinity) <= bounds.expiry], 'life').toEqual([
        false,
        true,
      ]);
    if (
      isToken ||
      issued ||
      !isSubset(row.scopes, old.scopes) ||
      !isSubset(row.workspace_ids, old.workspace_ids)
    )
      expect(holdsScopes(bounds, row.scopes), 'scope').toBe(true);
    if (isToken || issued || old.allowed_networks.join() !== row.allowed_networks.join())
      expect(bounds.networks.addresses, 'network').toEqual(expect.arrayContaining(addresses));
  }
}

/** A step that is taken by a secret alone, which is mostly one that works. `ask` makes its call, and checks the invariant. */
const bySecret = (kinds, step) => async (world, pick) => {
  const secrets = world.secrets.filter(({ grant }) => kinds.includes(grant.kind));
  const working = secrets.filter(works);
  const secret = pick([
    ...working,
    ...working.slice(-3),
    ...working.filter(({ grant }) => grant.scopes.includes('manage')),
    ...secrets.slice(-2),
  ]);
  if (!secret) return;
  const bounds = boundsOf(secret);
  const before = await storedCredentials(world);
  const ask = (allowed, ...call) =>
    world.expecting(world.callerOf(secret), allowed && works(secret), ...call);
  await step({
    world,
    pick,
    secret,
    bounds,
    ask,
    user: secret.grant.user,
    manages: bounds.scopes.includes('manage'),
  });
  expectNothingExceeds(bounds, before, await storedCredentials(world));
};

const onOwn = (kind, step) =>
  bySecret(['token'], (context) => {
    const target = context.pick(live(context.world, kind).filter(({ user }) => user === context.user));
    return target && step({ ...context, target, manages: context.manages && !target.ended });
  });

function addToken(world, user, made, terms, issuer) {
  expect([made.scopes, msOf(made.expires_at), made.allowed_networks]).toEqual([
    terms.scopes,
    terms.expiry,
    terms.networks.list,
  ]);
  world.addGrant(
    { kind: 'token', user, id: made.id, listed: [], all: true, ...terms },
    { secret: made.token },
    issuer,
  );
}

export const DELEGATION_STEPS = {
  async createBoundedToken(world, pick) {
    const [user, { asked, body }] = [pick(world.users.slice(0, 2)), pickTerms(pick)];
    const made = await world.attempt(user, true, 'POST', TOKENS, {
      name: 'Token',
      all_libraries: true,
      ...body,
    });
    if (made)
      addToken(world, user, made, {
        scopes: asked.scopes,
        expiry: asked.expiry ?? Infinity,
        networks: asked.networks ?? ANYWHERE,
      });
  },
  changeBounds: onGrant(['token'], async (world, pick, token, actor) => {
    const { asked, body } = pickTerms(pick);
    if (
      !(await world.attempt(
        actor,
        actor === token.user && !token.ended && mayHave(token, asked.scopes),
        'PATCH',
        grantPath(token),
        body,
      ))
    )
      return;
    noteEdit(token, world.secrets);
    Object.assign(token, {
      scopes: asked.scopes,
      expiry: asked.expiry ?? token.expiry,
      networks: asked.networks ?? token.networks,
    });
  }),

  tokenMakesToken: bySecret(['token'], async ({ world, pick, secret, bounds, ask, user, manages }) => {
    const { asked, body } = pickTerms(pick);
    const terms = {
      scopes: asked.scopes,
      expiry: Number.isFinite(asked.expiry) ? asked.expiry : bounds.expiry,
      networks: asked.networks ?? bounds.networks,
    };
    const made = await ask(manages && !bounds.superseded && isWithin(bounds, terms), 'POST', TOKENS, {
      name: 'Made',
      all_libraries: true,
      ...body,
    });
    if (made) addToken(world, user, made, terms, secret.grant);
  }),
  tokenEditsToken: onOwn('token', async ({ world, pick, bounds, ask, target, manages }) => {
    const { asked, body } = pickTerms(pick);
    const terms = {
      scopes: asked.scopes,
      expiry: asked.expiry ?? Math.min(target.expiry, bounds.expiry),
      networks: asked.networks ?? target.networks,
    };
    const allowed =
      manages &&
      !bounds.superseded &&
      holdsScopes(bounds, target.scopes) &&
      isWithin(bounds, terms) &&
      mayHave(target, asked.scopes);
    if (!(await ask(allowed, 'PATCH', grantPath(target), body))) return;
    noteEdit(target, world.secrets);
    Object.assign(target, terms);
  }),
  tokenRotatesToken: onOwn('token', async ({ world, pick, secret, bounds, ask, target, manages }) => {
    const overlapMs = pick([25 * HOUR_MS, 0]);
    const allowed = manages && !bounds.superseded && isWithin(bounds, target) && target.expiry > Date.now();
    const made = await ask(allowed, 'POST', grantPath(target, 'rotate/'), {
      overlap_seconds: overlapMs / 1000,
    });
    if (!made) return;
    noteRotation(target, world.secrets, overlapMs);
    target.rotatedBy.push(secret.grant);
    world.addSecret(target, made.token, secret.grant);
  }),

  tokenMakesTeam: bySecret(['token'], async ({ world, pick, secret, bounds, ask, user, manages }) => {
    const asked = pick([undefined, undefined, pick(NETWORKS)]);
    const terms = { scopes: ['read'], networks: asked ?? bounds.networks };
    const made = await ask(manages && isWithin(bounds, { ...terms, expiry: 0 }), 'POST', teamsPath(), {
      id: randomUUID(),
      name: 'Team',
      allowed_networks: asked?.list,
    });
    if (made)
      world.addGrant(
        { kind: 'team', user, id: made.id, workspaceIds: [], ...terms },
        { secret: made.jwt },
        secret.grant,
      );
  }),
  tokenRotatesTeam: onOwn('team', async ({ world, pick, secret, bounds, ask, target, manages }) => {
    const overlapMs = pick([25 * HOUR_MS, 0]);
    const made = await ask(
      manages && isWithin(bounds, { ...target, expiry: 0 }),
      'POST',
      grantPath(target, 'rotate/'),
      { overlap_seconds: overlapMs / 1000 },
    );
    if (!made) return;
    noteRotation(target, world.secrets, overlapMs);
    world.addSecret(target, made.jwt, secret.grant);
  }),
  tokenAttaches: onOwn('team', async ({ pick, bounds, ask, target, manages }) => {
    const ids = pick([['north', 'south'], ['north'], []]);
    const allowed = manages && (isSubset(ids, target.workspaceIds) || isSubset(target.scopes, bounds.scopes));
    if (await ask(allowed, 'PUT', grantPath(target, 'workspaces/'), { workspace_ids: ids }))
      target.workspaceIds = ids;
  }),
  tokenChangesTeam: onOwn('team', async ({ pick, bounds, ask, target }) => {
    const [scopes, networks] = [pick([['read', 'write'], ['read']]), pick([undefined, pick(NETWORKS)])];
    const allowed =
      bounds.scopes.includes('manage') &&
      (isSubset(scopes, target.scopes) || isSubset(scopes, bounds.scopes)) &&
      isSubset(networks?.addresses ?? [], bounds.networks.addresses);
    if (
      await ask(allowed, 'PATCH', grantPath(target), {
        can_write: scopes.includes('write'),
        allowed_networks: networks?.list,
      })
    )
      Object.assign(target, { scopes, networks: networks ?? target.networks });
  }),

  makeChild: bySecret(
    ['token', 'team', 'oauth', 'child'],
    async ({ world, pick, secret, bounds, ask, user }) => {
      const reached = reachOf(secret.grant, world.libraries).map(({ library }) => library);
      const scopes = pick([['read'], ['read'], ['read', 'write'], ALL]);
      const listed = pick([undefined, undefined, [pick(world.libraries)].filter(Boolean)]);
      const hours = pick([undefined, undefined, 23]);
      const allowed =
        !secret.session &&
        !bounds.superseded &&
        lineOf(secret).length <= 3 &&
        scopes !== ALL &&
        isSubset(scopes, bounds.scopes) &&
        isSubset(listed ?? [], reached) &&
        (!hours || Date.now() + hours * HOUR_MS <= bounds.expiry);
      const made = await ask(allowed, 'POST', CHILDREN, {
        name: 'Child',
        scopes,
        allowed_libraries: listed?.map(({ uid }) => uid),
        expires_in_seconds: hours && hours * 3600,
      });
      if (!made) return;
      const expiry = msOf(made.expires_at);
      expect(expiry).toBeLessThanOrEqual(Math.min(bounds.expiry, Date.now() + (hours ?? 1) * HOUR_MS));
      world.addGrant(
        { kind: 'child', user, id: made.id, parent: secret, scopes, expiry, listed: listed ?? reached },
        { secret: made.token },
      );
    },
  ),
  revokeChild: bySecret(
    ['token', 'team', 'oauth', 'child'],
    async ({ world, pick, secret, ask, user, manages }) => {
      const target = pick(world.secrets.filter((each) => each.grant.kind === 'child' && works(each)));
      if (!target) return;
      const allowed =
        lineOf(target).some(({ grant }) => grant === secret.grant) || (manages && user === target.grant.user);
      if (await ask(allowed, 'DELETE', `${CHILDREN}/${target.grant.id}`)) target.grant.ended = true;
    },
  ),

  revokeDescendants: onGrant(['token'], async (world, pick, token, actor) => {
    const descendants = pick([true, true, false]);
    if (
      !(await world.attempt(
        actor,
        actor === token.user || actor.admin,
        'DELETE',
        `${grantPath(token)}?descendants=${descendants}`,
      ))
    )
      return;
    token.ended = true;
    if (!descendants) return;
    const family = familyOf(token, world.grants);
    for (const member of family) member.ended = true;
    for (const secret of world.secrets)
      if (secret.grant.kind === 'team' && family.has(secret.issuer)) secret.ended = true;
  }),
  async endAccess(world, pick) {
    const user = pick(world.users.slice(1));
    const actor = pick(world.users);
    if (
      !(await world.attempt(
        actor,
        actor === user || actor.admin,
        'POST',
        `/api/v1/users/${user.person.username}/end-access`,
      ))
    )
      return;
    for (const secret of world.secrets) if (secret.grant.user === user) secret.ended = true;
    for (const grant of live(world, 'token', 'oauth')) if (grant.user === user) grant.ended = true;
    endSeenBy(user, world.secrets);
    if (user.active) await world.signIn(user);
  },

  /** Time is made to pass by moving every deadline closer, in the database and in the model. */
  async passTime(world, pick) {
    const hours = pick([2, 4, 48, 170]);
    const deadlines = [
      ['token', 'expires_at'],
      ['token_secret', 'valid_until'],
      ['team', 'previous_until'],
      ['team', 'rotate_by'],
      ['child_token', 'expires_at'],
    ];
    await sql(
      world.databaseUrl,
      deadlines
        .map(([table, column]) => `UPDATE ${table} SET ${column} = ${column} - interval '${hours} hours'`)
        .join(';'),
    );
    for (const grant of world.grants) grant.expiry -= hours * HOUR_MS;
    for (const secret of world.secrets) secret.until -= hours * HOUR_MS;
  },
};
