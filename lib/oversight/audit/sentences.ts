import type { AuditAction } from '@/lib/access/audit/actions';
import { libraryNamed, namesIn, termsOf } from './changes';
import type { Event, Names } from './names';
import { counted, listed, named, say, type Phrase, type Words } from './phrases';

/** The parts that a row's sentence is built from. */
interface Parts extends Pick<Event, 'outcome' | 'details'> {
  /** The name of the thing that was changed. */
  it: Words;
  /** "their", or "ada's". */
  whose: Words;
  /** "the token X", or "ada's token X". */
  the(noun: string): Phrase[];
  /** Its old name, if the row renamed it. */
  formerly: Words;
  /** The user that the row is about. */
  user: Words;
  member: Words;
  library: Words;
  item: Words;
  /** Such as ", with no expiry". */
  terms: Words;
  /** Such as "with a password". */
  means: Words;
  /** Whether the row concerns a user who exists. */
  aboutUser: boolean;
  names: Names;
}

function overlapOf({ overlap_seconds: seconds }: Event['details']): string {
  if (!seconds) return ', and the old one ended at once';
  const [size, unit] = (
    [
      [86_400, 'day'],
      [3600, 'hour'],
      [60, 'minute'],
    ] as const
  ).find(([each]) => Number(seconds) % each === 0) ?? [1, 'second'];
  return `, with an overlap of ${counted(Number(seconds) / size, unit)}`;
}

/** A team comes last, because it could have been given the id of one of the others. */
const rootNamed = (names: Names, id: unknown): Words =>
  names.of('token', id) ?? names.of('oauth', id) ?? names.of('team', id);

function targetKindOf(action: string): string {
  if (action === 'group_grant' || action.startsWith('member_')) return 'library';
  return action.startsWith('connection_') ? 'oauth' : action.replace(/_.*/, '');
}

const OTHERS_ID = 'tried to use a team id that someone else has';
const handed = ({ details, names }: Parts): Words =>
  say`from ${names.username(details.from)} to ${names.username(details.to)}`;
const passkey = ({ details }: Parts): Words => say`passkey ${named(details.passkey)}`;

function granted({ outcome, details: { role }, it }: Parts, to: Words): Words {
  return outcome === 'removed'
    ? say`removed ${to} from the library ${it}`
    : say`made ${to} ${role === 'owner' ? 'an' : 'a'} ${String(role)} of the library ${it}`;
}

/** What the actor did. A new action does not compile until it has its words here. */
const DEEDS: Record<AuditAction, (parts: Parts) => Words> = {
  child_create: ({ it, names, details, terms }) =>
    say`made the child token ${it} under ${rootNamed(names, details.root_id) ?? 'a credential'}${terms}`,
  child_revoke: ({ the }) => say`revoked ${the('child token')}`,
  connection_create: ({ it, terms }) => say`approved the connection ${it}${terms}`,
  connection_revoke: ({ outcome, the }) =>
    outcome === 'token_reused'
      ? say`lost ${the('connection')}, because a code or refresh token was used twice`
      : say`${outcome === 'signed_out' ? 'signed out of' : 'revoked'} ${the('connection')}`,
  connection_update: ({ the, terms }) => say`edited ${the('connection')}${terms}`,
  group_create: ({ it }) => say`created the group ${it}`,
  group_delete: ({ it, details }) =>
    say`deleted the group ${it}, which had ${counted(details.members, 'member')}`,
  group_grant: (parts) => granted(parts, say`the group ${named(parts.details.group)}`),
  group_member_add: ({ it, member }) => say`added ${member} to the group ${it}`,
  group_member_remove: ({ it, member }) => say`took ${member} out of the group ${it}`,
  group_update: ({ it, details }) => say`renamed the group ${named(details.was)} to ${it}`,
  invitation_create: ({ it, terms }) => say`invited ${it}${terms}`,
  invitation_revoke: ({ it, aboutUser }) =>
    say`revoked the ${aboutUser ? 'reset link' : 'invitation'} for ${it}`,
  item_delete: ({ item, library }) => say`deleted ${item} from ${library}`,
  item_replace: ({ item, library }) => say`replaced ${item} in ${library} with a new version`,
  item_update: ({ item, library }) => say`renamed or moved ${item} in ${library}`,
  job_dismiss: ({ library }) => say`dismissed a failed job in ${library}`,
  library_create: ({ it, terms }) => say`created the library ${it}${terms}`,
  library_delete: ({ it }) => say`deleted the library ${it}`,
  library_merge: ({ it, names, details }) =>
    say`merged the library ${it} into ${libraryNamed(names, details.into)}`,
  library_transfer: (parts) => say`moved the library ${parts.it} ${handed(parts)}`,
  library_update: ({ it, formerly, terms }) => say`edited the library ${it}${formerly}${terms}`,
  member_accept: ({ it }) => say`accepted ${it}`,
  member_grant: (parts) => granted(parts, parts.member),
  member_remove: (parts) => granted(parts, parts.member),
  passkey_add: (parts) => say`added the ${passkey(parts)}`,
  passkey_remove: (parts) => say`removed the ${passkey(parts)}`,
  password_change: ({ whose }) => say`changed ${whose} password`,
  password_reset: ({ whose }) => say`reset ${whose} password`,
  recovery_codes_create: () => 'made new recovery codes',
  reset_link_create: ({ user }) => say`made a reset link for ${user}`,
  restore_end_access: () => 'restored a backup, and ended every credential in it',
  second_factor_reset: ({ whose }) => say`removed ${whose} second factors`,
  session_create: ({ details: { name, address, factor }, means }) =>
    say`signed in${means && say` ${means}`}${typeof address === 'string' && ` from ${address}`}${typeof name === 'string' && say` (${named(name)})`}${factor === 'recovery_code' && ', and used up a recovery code'}`,
  session_revoke: ({ whose, details: { name, address } }) =>
    say`ended one of ${whose} sessions${typeof name === 'string' && say`, ${named(name)}`}${typeof address === 'string' && `, which was opened from ${address}`}`,
  session_revoke_others: ({ details }) => `ended ${counted(details.count, 'other session')} of their own`,
  signing_key_retire: ({ it }) => say`retired the signing key ${it}`,
  signing_key_rotate: ({ it }) => say`added the signing key ${it}`,
  team_create: ({ outcome, it }) =>
    outcome === 'owner_conflict'
      ? OTHERS_ID
      : outcome === 'created'
        ? say`created the team ${it}`
        : say`registered the team ${it} again, which changed nothing`,
  team_delete: ({ the }) => say`deleted ${the('team')}`,
  team_jwt_end: ({ outcome, the, details }) =>
    outcome === 'scheduled'
      ? say`gave ${the('team')} until ${String(details.rotate_by).slice(0, 10)} to be rotated`
      : say`ended a JWT of ${the('team')}`,
  team_restore: ({ the }) => say`restored ${the('team')}`,
  team_rotate: ({ outcome, it, the, details }) =>
    outcome === 'owner_conflict'
      ? OTHERS_ID
      : outcome === 'rotated'
        ? say`rotated the JWT of ${the('team')}${overlapOf(details)}`
        : say`created the team ${it} by rotating an unknown id`,
  team_transfer: (parts) => say`moved the team ${parts.it} ${handed(parts)}`,
  team_update: ({ outcome, the, terms, details: { paused } }) =>
    outcome === 'overlap_ended'
      ? say`ended the old JWT of ${the('team')}`
      : say`${paused === true ? 'paused' : paused === false ? 'resumed' : 'edited'} ${the('team')}${terms}`,
  team_workspaces({ the, details }) {
    const [attached, detached] = [details.attached, details.detached].map((ids) => {
      const list = namesIn(ids);
      return list && say`the workspace${(ids as unknown[]).length > 1 && 's'} ${list}`;
    });
    return listed([
      attached && say`attached ${attached} to ${the('team')}`,
      detached && say`detached ${detached} from ${attached ? 'it' : the('team')}`,
    ]);
  },
  token_create: ({ the, terms }) => say`generated ${the('token')}${terms}`,
  token_revoke: ({ the, names, details: { descendant_of: maker } }) =>
    say`revoked ${the('token')}${typeof maker === 'string' && say`, which ${names.of('token', maker) ?? 'another token'} had handed out`}`,
  token_rotate: ({ the, details }) => say`rotated the secret of ${the('token')}${overlapOf(details)}`,
  token_update: ({ outcome, the, terms }) =>
    outcome === 'overlap_ended'
      ? say`ended the old secret of ${the('token')}`
      : say`${outcome === 'upgraded' ? 'upgraded the server, which changed' : 'edited'} ${the('token')}${terms}`,
  totp_add: () => 'added an authenticator app',
  totp_remove: () => 'removed their authenticator app',
  user_create: ({ user, terms }) => say`created the user ${user}${terms}`,
  user_end_access: ({ whose, details }) =>
    say`ended all of ${whose} access: ${listed([counted(details.tokens, 'token'), counted(details.sessions, 'session'), counted(details.connections, 'connection'), counted(details.teams, 'team JWT')])}`,
  user_link: ({ outcome, whose }) =>
    outcome === 'linked'
      ? say`linked ${whose} account to the identity provider`
      : say`unlinked ${whose} account from the identity provider`,
  user_transfer: ({ user, names, details }) =>
    say`handed what ${user} owned to ${names.username(details.to)}`,
  user_update: ({ outcome, user, formerly, terms }) =>
    say`${outcome === 'updated' ? 'edited' : outcome} the user ${user}${formerly}${terms}`,
};

const ACTORS = new Map([
  ['(operator)', 'The server’s operator'],
  ['(scim)', 'The identity provider'],
]);

const MEANS: Record<string, string> = {
  cli: 'on the server’s command line',
  password: 'with a password',
  passkey: 'with a passkey',
  sso: 'through single sign-on',
  setup_link: 'with the setup link',
};
const CREDENTIAL_NOUNS: Record<string, string> = {
  token: 'token',
  team: 'team',
  oauth: 'connection',
  child: 'child token',
};

/** Says nothing of a session, which is how people usually act. */
function meansOf(
  { credential_kind: kind, credential_id: id, target_id: target }: Event,
  names: Names,
): Words {
  const [noun, name] = [CREDENTIAL_NOUNS[kind], names.of(kind, id)];
  if (!noun) return MEANS[kind];
  if (id === target) return `by the ${noun} itself`;
  return name ? say`with the ${noun} ${name}` : `with a ${noun}`;
}

export function sentenceOf(event: Event, names: Names): Phrase[] {
  const { action, outcome, details, target_id: target } = event;
  const owner = event.owner_id === event.user_id ? undefined : names.user(event.owner_id);
  const it =
    action === 'member_accept'
      ? libraryNamed(names, target)
      : (names.of(targetKindOf(action), target, details.name) ?? named(target));
  const terms = termsOf(event, names);
  const formerly = typeof details.was === 'string' && say` (formerly ${named(details.was)})`;
  const means = meansOf(event, names);
  const parts: Parts = {
    means,
    aboutUser: event.owner_id !== null,
    outcome,
    details,
    names,
    it,
    whose: owner ? say`${owner}’s` : 'their',
    the: (noun) => say`${owner ? say`${owner}’s` : 'the'} ${noun} ${it}${formerly}`,
    formerly,
    user: named(details.name, names.user(event.owner_id)?.href),
    member: names.username(details.member),
    library: libraryNamed(names, details.library_uid),
    item: names.item(target, details.library_uid) ?? 'a document',
    terms: terms.length > 0 && say`${action.endsWith('_create') ? ', with' : ', and set'} ${terms}`,
  };
  // A later version may have written an action that this one does not know.
  const deed = (DEEDS as Partial<typeof DEEDS>)[action as AuditAction]?.(parts) ?? `did "${action}"`;
  const actor = ACTORS.get(event.username) ?? named(event.username, names.user(event.user_id)?.href);
  return say`${actor} ${deed}.${action !== 'session_create' && means && say` This was done ${means}.`}`;
}
