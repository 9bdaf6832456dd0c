// The rules of docs/access.md, written apart from the server's code and as plainly as they can be.

/** The highest of the user's own role and those of their groups. */
export function roleOf(user, library) {
  const held = [...library.groups].filter(([group]) => group.members.has(user)).map(([, role]) => role);
  return ['owner', 'manager', 'reader'].find((role) => [library.roles.get(user), ...held].includes(role));
}

export const mayRead = (user, library) => library.shared || Boolean(roleOf(user, library));
const mayWrite = (user, library) => library.shared || ['manager', 'owner'].includes(roleOf(user, library));
export const mayPutInToken = (user, library) =>
  mayWrite(user, library) || (mayRead(user, library) && library.readersMayConnect);

export const mayRescue = (actor, library) =>
  actor.admin && ![...library.roles].some(([user, role]) => role === 'owner' && user.active);

export const mayDealIn = (actors, from, to) =>
  actors === 'owner' || (actors === 'manager' && [from, to].every((role) => !role || role === 'reader'));

export function mayChangeRole(actor, library, member, to) {
  const [actors, from] = [roleOf(actor, library), library.roles.get(member)];
  const owners = [...library.roles.values()].filter((role) => role === 'owner').length;
  if (from === 'owner' && to !== 'owner' && (owners === 1 || library.workspaceOwner === member)) return false;
  if (!from && !to && roleOf(member, library)) return false;
  if ((to === 'owner' && mayRescue(actor, library)) || (actors && actor === member && !to)) return true;
  return mayDealIn(actors, from, to) && (actor !== member || actors === 'owner');
}

/** The libraries that a token, connection, team, child or password session reaches over MCP, each with whether it can write there. */
export function reachOf(grant, libraries) {
  return grant.scopes.includes('read') ? librariesOf(grant, libraries) : [];
}

/** Where a token may send documents: with `manage` wherever its user may, and with `ingest` only in its own libraries. */
export function publishingOf(grant, libraries) {
  const reached = grant.scopes.includes('ingest')
    ? librariesOf(grant, libraries).map(({ library }) => library)
    : [];
  return (grant.scopes.includes('manage') ? libraries : reached).filter((library) =>
    mayWrite(grant.user, library),
  );
}

function librariesOf(grant, libraries) {
  const { kind, user } = grant;
  const writes = grant.scopes.includes('write');
  if (kind === 'child')
    return reachOf(grant.parent.grant, libraries)
      .filter(({ library }) => grant.listed.includes(library))
      .map(({ library, writable }) => ({ library, writable: writable && writes }));
  const reaches = (library) => {
    if (kind === 'password') return user.admin || mayPutInToken(user, library);
    if (kind === 'team')
      return (
        !grant.paused && library.workspaceOwner === user && grant.workspaceIds.includes(library.workspaceId)
      );
    const trusted = library.shared || library.accepted.has(user);
    const listed = grant.listed.includes(library) && (trusted || !grant.awaiting.includes(library));
    return mayPutInToken(user, library) && (listed || (grant.all && trusted));
  };
  return libraries
    .filter(reaches)
    .map((library) => ({ library, writable: writes && mayWrite(user, library) }));
}

export const HOUR_MS = 3_600_000;

/** Each list of networks that the model uses, with those of its addresses that lie in it. */
export const ADDRESSES = ['10.1.0.1', '10.2.0.1', '192.0.2.7', '198.51.100.1'];
export const ANYWHERE = { list: [], addresses: ADDRESSES };
export const NETWORKS = [
  ANYWHERE,
  { list: ['10.0.0.0/8'], addresses: ['10.1.0.1', '10.2.0.1'] },
  { list: ['10.1.0.0/16'], addresses: ['10.1.0.1'] },
  { list: ['10.1.0.0/16', '192.0.2.7'], addresses: ['10.1.0.1', '192.0.2.7'] },
];

export const isSubset = (some, all) => some.every((each) => all.includes(each));

/** A secret and those above it, from a child up to its root. */
export const lineOf = (secret) => [secret, ...(secret.grant.parent ? lineOf(secret.grant.parent) : [])];

/** All that a secret has now, and so the most that it may hand out. */
export function boundsOf(secret) {
  const line = lineOf(secret);
  const root = line.at(-1);
  return {
    scopes: secret.grant.scopes.filter((scope) => line.every(({ grant }) => grant.scopes.includes(scope))),
    expiry: Math.min(...line.map(({ grant }) => grant.expiry)),
    networks: root.grant.networks,
    superseded: root.turn !== root.grant.turn,
  };
}

/** A user who only signs in through the provider, and has not for too long, is absent. */
const isPaused = ({ kind, user }) => user.absent && (kind === 'token' || kind === 'oauth');

export const works = (secret) =>
  secret.grant.user.active &&
  !isPaused(lineOf(secret).at(-1).grant) &&
  lineOf(secret).every(
    ({ grant, ended, until }) => !grant.ended && !ended && Math.min(grant.expiry, until) > Date.now(),
  );

export const holdsScopes = ({ scopes: held }, scopes) =>
  isSubset(scopes, held.includes('manage') ? [...held, 'ingest'] : held);

export const isWithin = (bounds, { scopes, expiry, networks }) =>
  holdsScopes(bounds, scopes) &&
  expiry <= bounds.expiry &&
  isSubset(networks.addresses, bounds.networks.addresses);

/** Of the secrets that a grant has had, only the newest and the one just before it can work. */
export function noteRotation(grant, secrets, overlapMs) {
  for (const secret of secrets.filter((each) => each.grant === grant)) {
    if (overlapMs && secret.turn === grant.turn)
      secret.until = Math.min(Date.now() + overlapMs, grant.expiry, secret.until);
    else secret.ended = true;
  }
  grant.turn++;
}

/** Call this before a token is edited. What ended with its old expiry stays ended. */
export function noteEdit(token, secrets) {
  for (const secret of secrets.filter((each) => lineOf(each).at(-1).grant === token)) {
    if (secret.turn !== secret.grant.turn) secret.until = Math.min(secret.until, token.expiry);
    if (token.expiry <= Date.now() && (secret.session || secret.grant !== token)) secret.ended = true;
  }
}

/** A token, those that it made or rotated, and theirs. */
export function familyOf(token, grants) {
  const family = new Set([token]);
  for (const member of family)
    for (const grant of grants)
      if (grant.kind === 'token' && (grant.issuer === member || grant.rotatedBy.includes(member)))
        family.add(grant);
  return family;
}

/** Ends what a user was shown for others as an admin, or with `graceMs` gives it that long. */
export function endSeenBy(user, secrets, graceMs) {
  for (const secret of secrets.filter(({ seenBy, grant }) => seenBy === user && grant.user !== user))
    secret.until = Math.min(secret.until, graceMs ? Date.now() + graceMs : 0);
}
