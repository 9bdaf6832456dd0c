import { randomUUID } from 'node:crypto';
import { teamsPath } from '@/test/support/person';
import { OauthClient } from '../support/oauth-client';
import {
  familyOf,
  HOUR_MS,
  mayChangeRole,
  mayPutInToken,
  mayRescue,
  noteEdit,
  noteRotation,
  roleOf,
  works,
} from './access-model';

export const WORKSPACE_IDS = ['north', 'south'];
const ROLES = ['reader', 'manager', 'owner'];

export const live = (world, ...kinds) => world.grants.filter(({ kind }) => kinds.includes(kind));
const isOwner = (user, library) => library.roles.get(user) === 'owner';
export const pathOf = ({ uid }, rest = '') => `/api/v1/libraries/${uid}${rest}`;
export const grantPath = ({ kind, id }, rest = '') =>
  kind === 'team'
    ? teamsPath(id, rest)
    : `/api/v1/${kind === 'token' ? 'tokens' : 'connections'}/${id}/${rest}`;

/** Mostly someone with a role there, so that most steps do something. */
const actorFor = (world, library, pick) =>
  pick([...library.roles.keys(), ...library.roles.keys(), ...world.users]);

function picks(world, user, pick, kind = 'token') {
  const offered = world.libraries.filter((library) => mayPutInToken(user, library));
  const listed = [
    pick(offered),
    pick(offered),
    pick([undefined, undefined, undefined, pick(world.libraries)]),
  ].filter(Boolean);
  const forTokens = kind === 'token' ? [['ingest'], ['read', 'ingest'], ['read', 'manage']] : [];
  const fields = {
    listed,
    all: pick([false, true]),
    scopes: pick([['read', 'write'], ['read'], ['read', 'write'], ['read'], ...forTokens]),
  };
  const body = {
    allowed_libraries: listed.map(({ uid }) => uid),
    all_libraries: fields.all,
    scopes: fields.scopes,
  };
  return { fields, body, coherent: !fields.scopes.includes('manage') || listed.length === 0 };
}

/** A step that needs a library, or one of these kinds of credential, does nothing while there is none. */
export const onLibrary = (step) => (world, pick) => {
  const library = pick(world.libraries);
  return library && step(world, pick, library, actorFor(world, library, pick));
};
export const onGrant = (kinds, step) => (world, pick) => {
  const grant = pick(live(world, ...kinds));
  return grant && step(world, pick, grant, pick([grant.user, grant.user, grant.user, pick(world.users)]));
};
const mayManage = (actor, grant) => actor === grant.user || (actor.admin && grant.kind === 'team');

/** Makes a change to roles or groups. Whoever loses a library must accept it anew, and until then their lists wait for it. */
export function changingRoles(world, change) {
  const pairs = world.users.flatMap((user) =>
    world.libraries.map((library) => [user, library, roleOf(user, library)]),
  );
  change();
  for (const [user, library, before] of pairs) {
    if (!roleOf(user, library)) library.accepted.delete(user);
    else if (!before && !library.shared)
      for (const grant of live(world, 'token', 'oauth'))
        if (grant.user === user && grant.listed.includes(library)) grant.awaiting.push(library);
  }
}

async function changeRole(world, library, actor, member, role) {
  const path = pathOf(library, `/members/${member.person.username}`);
  if (
    !(await world.attempt(
      actor,
      mayChangeRole(actor, library, member, role),
      role ? 'PUT' : 'DELETE',
      path,
      role && { role },
    ))
  )
    return;
  changingRoles(world, () => (role ? library.roles.set(member, role) : library.roles.delete(member)));
}

export const STEPS = {
  async createLibrary(world, pick) {
    const [user, workspaceId] = [pick(world.users), pick([undefined, ...WORKSPACE_IDS])];
    const made = await world.attempt(
      user,
      true,
      'POST',
      workspaceId ? '/library/api/workspaces/' : '/api/v1/libraries',
      { name: 'Library', workspace_id: workspaceId },
    );
    const uid = made?.uid ?? made?.library_uid;
    if (!uid || world.libraries.some((library) => library.uid === uid)) return;
    const { id } = await user.person.ok('POST', '/api/v1/memories', { library_uid: uid, content: 'quince' });
    world.libraries.push({
      uid,
      workspaceId,
      workspaceOwner: workspaceId && user,
      roles: new Map([[user, 'owner']]),
      groups: new Map(),
      accepted: new Set([user]),
      items: [id],
    });
  },
  grant: onLibrary((world, pick, library, actor) =>
    changeRole(world, library, actor, pick(world.users), pick(ROLES)),
  ),
  removeMember: onLibrary((world, pick, library, actor) =>
    changeRole(world, library, actor, pick([...[...library.roles.keys()].reverse(), pick(world.users)])),
  ),
  accept: onLibrary(async (world, _pick, library, actor) => {
    if (await world.attempt(actor, roleOf(actor, library), 'POST', pathOf(library, '/accept')))
      library.accepted.add(actor);
  }),
  letReadersConnect: onLibrary(async (world, _pick, library, actor) => {
    const body = { readers_may_connect: !library.readersMayConnect };
    if (await world.attempt(actor, isOwner(actor, library), 'PATCH', pathOf(library), body))
      library.readersMayConnect = body.readers_may_connect;
  }),
  share: onLibrary(async (world, pick, library, member) => {
    const [actor, shared] = [pick([world.users[0], member]), !library.shared];
    if (await world.attempt(actor, actor.admin && !library.workspaceId, 'PATCH', pathOf(library), { shared }))
      library.shared = shared;
  }),
  merge: onLibrary(async (world, pick, library, actor) => {
    const others = world.libraries.filter((each) => each !== library);
    const into = pick([...others.filter((each) => isOwner(actor, each)), pick(world.libraries)]);
    const allowed =
      into !== library && !library.workspaceId && isOwner(actor, library) && isOwner(actor, into);
    if (!(await world.attempt(actor, allowed, 'POST', pathOf(library, '/merge'), { into: into.uid }))) return;
    into.items.push(...library.items);
    world.libraries = others;
  }),
  deleteLibrary: onLibrary(async (world, _pick, library, actor) => {
    if (
      await world.attempt(
        actor,
        isOwner(actor, library) || mayRescue(actor, library),
        'DELETE',
        pathOf(library),
      )
    )
      world.libraries = world.libraries.filter((each) => each !== library);
  }),

  async createToken(world, pick) {
    const user = pick(world.users);
    const { fields, body, coherent } = picks(world, user, pick);
    const made = await world.attempt(
      user,
      coherent && fields.listed.every((library) => mayPutInToken(user, library)),
      'POST',
      '/api/v1/tokens',
      { name: 'Token', ...body },
    );
    if (made) world.addGrant({ kind: 'token', user, id: made.id, ...fields }, { secret: made.token });
  },
  async connect(world, pick) {
    const user = pick(world.users);
    const { fields, body } = picks(world, user, pick, 'oauth');
    if (!user.active || !fields.listed.every((library) => mayPutInToken(user, library))) return;
    const connection = await new OauthClient(user.person.url, world.registration).connect(
      user.person,
      {},
      body,
    );
    world.addGrant({ kind: 'oauth', user, id: connection.id, ...fields }, connection);
  },
  edit: onGrant(['token', 'oauth'], async (world, pick, grant, actor) => {
    const { fields, body, coherent } = picks(world, grant.user, pick, grant.kind);
    const connectable = fields.listed.every(
      (library) => grant.listed.includes(library) || mayPutInToken(grant.user, library),
    );
    if (
      !(await world.attempt(
        actor,
        mayManage(actor, grant) && !grant.ended && connectable && coherent,
        'PATCH',
        grantPath(grant),
        body,
      ))
    )
      return;
    noteEdit(grant, world.secrets);
    Object.assign(grant, fields, {
      awaiting: grant.awaiting.filter((library) => fields.listed.includes(library)),
    });
  }),
  async signInWithToken(world, pick) {
    const parent = pick(
      world.secrets.filter(({ grant, caller }) => grant.kind === 'token' && caller.secret.startsWith('mnt_')),
    );
    if (!parent || !works(parent)) return;
    const { token } = await world.callerOf(parent).ok('POST', '/sessions', { key: parent.caller.secret });
    world.secrets.push({ ...parent, session: true, caller: parent.caller.as(token) });
  },
  rotate: onGrant(['token', 'team'], async (world, pick, grant, actor) => {
    const overlapMs = pick([0, 25 * HOUR_MS]);
    const made = await world.attempt(
      actor,
      mayManage(actor, grant) && !grant.ended && grant.expiry > Date.now(),
      'POST',
      grantPath(grant, 'rotate/'),
      { overlap_seconds: overlapMs / 1000 },
    );
    if (!made) return;
    noteRotation(grant, world.secrets, overlapMs);
    if (!overlapMs) grant.rotatedBy = [];
    world.addSecret(grant, made.token ?? made.jwt, undefined, actor);
  }),
  revoke: onGrant(['token', 'team', 'oauth'], async (world, _pick, grant, actor) => {
    if (await world.attempt(actor, actor === grant.user || actor.admin, 'DELETE', grantPath(grant)))
      for (const member of familyOf(grant, world.grants)) member.ended = true;
  }),

  async createTeam(world, pick) {
    const user = pick(world.users);
    const made = await world.attempt(user, true, 'POST', teamsPath(), { id: randomUUID(), name: 'Team' });
    if (made)
      world.addGrant(
        { kind: 'team', user, id: made.id, workspaceIds: [], scopes: ['read'] },
        { secret: made.jwt },
      );
  },
  attach: onGrant(['team'], async (world, pick, team, actor) => {
    const ids = pick([WORKSPACE_IDS, ['north'], ['south'], []]);
    if (
      await world.attempt(
        actor,
        mayManage(actor, team) && !team.ended,
        'PUT',
        grantPath(team, 'workspaces/'),
        { workspace_ids: ids },
      )
    )
      team.workspaceIds = ids;
  }),
  changeTeam: onGrant(['team'], async (world, pick, team, actor) => {
    const [paused, writes] = [pick([false, false, true]), pick([true, false])];
    if (
      await world.attempt(actor, mayManage(actor, team), 'PATCH', grantPath(team), {
        paused,
        can_write: writes,
      })
    )
      Object.assign(team, { paused, scopes: writes ? ['read', 'write'] : ['read'] });
  }),
  restoreTeam: onGrant(['team'], async (world, _pick, team, actor) => {
    const made = await world.attempt(
      actor,
      mayManage(actor, team) && team.ended,
      'POST',
      grantPath(team, 'restore/'),
    );
    if (!made) return;
    noteRotation(team, world.secrets, 0);
    team.ended = false;
    world.addSecret(team, made.jwt, undefined, actor);
  }),

  /** Only ordinary users are disabled, so a grace that a former admin left running stands. */
  async disableOrEnable(world, pick) {
    const user = world.users.find(({ active }) => !active) ?? pick(world.users);
    if (
      !(await world.attempt(world.users[0], !user.admin, 'PATCH', `/api/v1/users/${user.person.username}`, {
        active: !user.active,
      }))
    )
      return;
    user.active = !user.active;
    for (const secret of world.secrets)
      if (secret.grant.user === user && (secret.session || secret.grant === user.grant)) secret.ended = true;
    if (user.active) await world.signIn(user);
  },
};
