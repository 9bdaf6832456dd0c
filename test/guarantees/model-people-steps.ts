import { sql } from '@/test/support/postgres';
import { endSeenBy, HOUR_MS, lineOf, mayDealIn, noteRotation, roleOf } from './access-model';
import { changingRoles, grantPath, live, onLibrary, pathOf, WORKSPACE_IDS } from './model-steps';

const GROUP_NAMES = ['red', 'blue'];

/** Mostly the admin, who is the first user. */
const mostlyAdmin = (world, pick) => pick([...Array(5).fill(world.users[0]), pick(world.users)]);
const workspaceIdsOf = (world, user) =>
  world.libraries.filter((library) => library.workspaceOwner === user).map((library) => library.workspaceId);

async function someGroup(world, pick) {
  const name = pick(GROUP_NAMES);
  if (!world.groups.has(name)) {
    await world.admin.ok('POST', '/api/v1/groups', { name });
    world.groups.set(name, { name, members: new Set() });
  }
  return world.groups.get(name);
}

const changeMember = (joins) => async (world, pick) => {
  const [group, user, actor] = [await someGroup(world, pick), pick(world.users), mostlyAdmin(world, pick)];
  const path = `/api/v1/groups/${group.name}/members/${user.person.username}`;
  if (await world.attempt(actor, actor.admin, joins ? 'PUT' : 'DELETE', path))
    changingRoles(world, () => (joins ? group.members.add(user) : group.members.delete(user)));
};

export const PEOPLE_STEPS = {
  joinGroup: changeMember(true),
  leaveGroup: changeMember(false),
  async deleteGroup(world, pick) {
    const [group, actor] = [await someGroup(world, pick), mostlyAdmin(world, pick)];
    if (!(await world.attempt(actor, actor.admin, 'DELETE', `/api/v1/groups/${group.name}`))) return;
    changingRoles(world, () => group.members.clear());
    world.groups.delete(group.name);
  },
  grantGroup: onLibrary(async (world, pick, library, actor) => {
    const [group, role] = [
      await someGroup(world, pick),
      pick(['manager', 'reader', 'manager', undefined, 'owner']),
    ];
    const allowed = role !== 'owner' && mayDealIn(roleOf(actor, library), library.groups.get(group), role);
    if (
      await world.attempt(
        actor,
        allowed,
        role ? 'PUT' : 'DELETE',
        pathOf(library, `/groups/${group.name}`),
        role && { role },
      )
    )
      changingRoles(world, () => (role ? library.groups.set(group, role) : library.groups.delete(group)));
  }),
  giveWorkspaceId: onLibrary(async (world, pick, library, actor) => {
    const id = pick(WORKSPACE_IDS);
    const owners = [...library.roles.values()].filter((role) => role === 'owner');
    const free =
      owners.length === 1 &&
      !library.workspaceId &&
      !library.shared &&
      !workspaceIdsOf(world, actor).includes(id);
    const allowed = roleOf(actor, library) === 'owner' && (free || library.workspaceId === id);
    if ((await world.attempt(actor, allowed, 'PATCH', pathOf(library), { workspace_id: id })) && free)
      Object.assign(library, { workspaceId: id, workspaceOwner: actor });
  }),
  /** Someone is made an admin, rotates a team, and is demoted. */
  async passingAdmin(world, pick) {
    const [user, team, grace] = [pick(world.users.slice(1)), pick(live(world, 'team')), pick([true, false])];
    if (!team || team.ended || !user.active) return;
    const path = `/api/v1/users/${user.person.username}`;
    await world.admin.ok('PATCH', path, { role: 'admin' });
    const { jwt } = await user.person.ok('POST', grantPath(team, 'rotate/'));
    noteRotation(team, world.secrets, 0);
    world.addSecret(team, jwt, undefined, user);
    await world.admin.ok('PATCH', path, { role: 'user', rotation_grace: grace });
    // An hour less, since time passes in even hours and nothing should end while a step is running.
    await sql(world.databaseUrl, `UPDATE team SET rotate_by = rotate_by - interval '1 hour' WHERE id = $1`, [
      team.id,
    ]);
    endSeenBy(user, world.secrets, grace && 167 * HOUR_MS);
  },

  /** A token with every scope tries to open up what may be someone else's. */
  async adminTokenWidens(world, pick) {
    const [admin] = world.users;
    const [team, library] = [pick(live(world, 'team')), pick(world.libraries)];
    const token = await world.admin.token({ scopes: ['read', 'write', 'manage', 'admin'] });
    if (
      team &&
      (await world.expecting(
        token,
        team.user === admin || team.scopes.includes('write'),
        'PATCH',
        grantPath(team),
        { can_write: true },
      ))
    )
      team.scopes = ['read', 'write'];
    const mayShare =
      library && !library.workspaceId && (library.shared || library.roles.get(admin) === 'owner');
    if (library && (await world.expecting(token, mayShare, 'PATCH', pathOf(library), { shared: true })))
      library.shared = true;
    await world.admin.ok('DELETE', `/api/v1/tokens/${token.id}`);
  },

  /** A user stays away from the provider for too long, or comes back. The database is told, since the model has no provider. */
  async leaveOrReturn(world, pick) {
    const user = world.users.find(({ absent }) => absent) ?? pick(world.users.slice(1));
    await world.setAbsent(user, !user.absent);
  },

  async transfer(world, pick) {
    const [from, to, actor, keep] = [
      pick(world.users),
      pick(world.users),
      mostlyAdmin(world, pick),
      pick([true, true, false]),
    ];
    const arriving = workspaceIdsOf(world, from);
    const allowed =
      actor.admin &&
      from !== to &&
      to.active &&
      !workspaceIdsOf(world, to).some((id) => arriving.includes(id));
    const body = { to: to.person.username, keep_team_jwts: keep };
    if (
      !(await world.attempt(actor, allowed, 'POST', `/api/v1/users/${from.person.username}/transfer`, body))
    )
      return;

    for (const team of live(world, 'team')) {
      if (team.user === to) team.workspaceIds = team.workspaceIds.filter((id) => !arriving.includes(id));
      if (team.user !== from) continue;
      team.workspaceIds = team.workspaceIds.filter((id) => arriving.includes(id));
      for (const secret of world.secrets.filter((each) => lineOf(each).at(-1).grant === team)) {
        secret.grant.user = to;
        if (!keep) secret.ended = true;
      }
    }
    changingRoles(world, () => {
      for (const library of world.libraries.filter(
        (each) => each.roles.get(from) === 'owner' && [undefined, from].includes(each.workspaceOwner),
      )) {
        library.roles.set(to, 'owner').delete(from);
        if (library.workspaceOwner === from) library.workspaceOwner = to;
      }
    });
  },
};
