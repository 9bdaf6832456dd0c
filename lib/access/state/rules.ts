import { disabledIn } from '@/lib/access/users/disabled';
import type { RefusalReason } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';

// The one place that says whether a credential works. Verifiers, lists and filters all ask the database these
// conditions, so they cannot disagree, and no instance's clock has a say. Each function is given tables' aliases.

/** The first rule whose condition holds gives the refusal. */
export type Rules = [reason: RefusalReason, condition: string][];

const NOW = 'statement_timestamp()';

export const refusalBy = (rules: Rules): string =>
  `CASE ${rules.map(([reason, condition]) => `WHEN ${condition} THEN '${reason}'`).join(' ')} END`;

export const passes = (rules: Rules): string =>
  ['true', ...rules.map(([, condition]) => `(${condition}) IS NOT TRUE`)].join(' AND ');

/** Nothing would tell us that this person has left, except that they no longer sign in. */
export function isAbsent(user: string): string {
  const { recheckDays, scimToken } = runtime().settings;
  const unmanaged = scimToken ? `NOT EXISTS (SELECT FROM scim_user WHERE user_id = ${user}.id)` : 'true';
  return `(${user}.provider_seen_at < ${NOW} - make_interval(secs => ${recheckDays * 86_400}) AND ${user}.password_hash IS NULL AND ${unmanaged})`;
}

/** For the user of a token or a connection. */
export const holderRules = (user: string): Rules => [
  ['user_disabled', disabledIn(user)],
  ['sign_in_overdue', isAbsent(user)],
];

/** Without `secret`, they are about the token's current one. */
export const tokenRules = (token: string, secret?: string): Rules => [
  ['token_revoked', `${token}.revoked_at IS NOT NULL`],
  ...(secret ? ([['token_rotated', `${secret}.valid_until <= ${NOW}`]] satisfies Rules) : []),
  ['token_expired', `${token}.expires_at <= ${NOW}`],
];

export const connectionRules = (connection: string, user: string): Rules => [
  ['connection_revoked', `${connection}.revoked_at IS NOT NULL`],
  ...holderRules(user),
];

export const accessTokenRules = (record: string): Rules => [
  ['oauth_expired', `${record}.expires_at <= ${NOW}`],
];

export const sessionRules = (session: string): Rules => [
  ['session_revoked', `${session}.revoked_at IS NOT NULL`],
  ['session_expired', `${session}.expires_at <= ${NOW}`],
];

export const childRules = (child: string): Rules => [
  ['child_revoked', `${child}.revoked_at IS NOT NULL`],
  ['child_expired', `${child}.expires_at <= ${NOW}`],
];

/** The `jti` of the team's current JWT, and of the one before it. Each is null once that JWT has ended. */
export const currentJti = (team: string): string =>
  `CASE WHEN (${team}.rotate_by <= ${NOW}) IS NOT TRUE THEN ${team}.active_jti END`;
export const overlappingJti = (team: string): string =>
  `CASE WHEN ${team}.previous_until > ${NOW} THEN ${team}.previous_jti END`;

/** `jti` and `kid` are expressions for a JWT's. Without them, the rules are about the current one. */
export function teamRules(
  team: string,
  user: string,
  jti = `${team}.active_jti`,
  kid = `${team}.active_kid`,
): Rules {
  const ended = `(${jti} IN (${currentJti(team)}, ${overlappingJti(team)})) IS NOT TRUE`;
  return [
    ['team_deleted', `NOT ${team}.active`],
    ['user_disabled', disabledIn(user)],
    ['jwt_retired_key', `${kid} IN (SELECT kid FROM signing_key WHERE retired_at IS NOT NULL)`],
    ['jwt_overdue', `${ended} AND ${jti} = ${team}.active_jti`],
    ['jwt_ended', `${ended} AND ${team}.active_jti IS NULL`],
    ['jwt_rotated', ended],
  ];
}

/** Until when the secret before the last rotation still works, or null. */
export const OVERLAP_END = {
  token: (token: string): string =>
    `(SELECT max(valid_until) FROM token_secret WHERE token_id = ${token}.id AND valid_until > ${NOW} AND ${passes(tokenRules(token))})`,
  team: (team: string): string =>
    `CASE WHEN ${overlappingJti(team)} IS NOT NULL THEN ${team}.previous_until END`,
};
