import { Problem, type ProblemCode, type ProblemOptions, type RefusedCredential } from './problem';

interface RefusalText {
  code: ProblemCode;
  /** For the credential's owner or an admin. */
  cause: string;
  remedy: string;
  /** For the caller, where it gives nothing away. Otherwise the caller gets the plain wording of the code. */
  detail?: string;
}

const invalid = (cause: string, remedy: string, detail?: string): RefusalText => ({
  code: 'AUTH_INVALID',
  cause,
  remedy,
  detail,
});
const expired = (cause: string, remedy: string): RefusalText => ({ code: 'AUTH_EXPIRED', cause, remedy });
const forbidden = (cause: string, remedy: string): RefusalText => ({ code: 'FORBIDDEN', cause, remedy });

const ROTATE_TEAM = 'Rotate the team and give its agents the new JWT.';
const SIGN_IN = 'Sign in again.';
const USE_BEARER = 'Send the credential as "Authorization: Bearer <credential>".';

export const REFUSALS = {
  missing_credential: {
    code: 'AUTH_REQUIRED',
    cause: 'The request carried no credential.',
    remedy: USE_BEARER,
  },
  unsupported_scheme: invalid('The Authorization scheme was not Bearer.', USE_BEARER, USE_BEARER),
  credential_too_long: invalid(
    'The credential was over 4 KiB.',
    'Send the credential and nothing else.',
    'A credential is at most 4 KiB.',
  ),
  malformed_credential: invalid(
    'The credential had no known shape, or its checksum was wrong.',
    'Copy it again, whole, with no quotes or spaces.',
  ),
  unknown_credential: invalid(
    'This server never issued the credential.',
    'Check the server URL, or make a new credential here.',
  ),
  wrong_surface: invalid(
    'The credential works on MCP only, and was sent to another route.',
    'Use a personal token for REST.',
    'This credential works on /mcp/ only. Use a personal token here.',
  ),
  user_disabled: invalid("The credential's user is disabled.", 'Ask an admin to enable the user.'),
  sign_in_overdue: invalid(
    'The credential is paused, because its user has not signed in through single sign-on for too long.',
    'Sign in to the console through single sign-on, which resumes it.',
    'This credential is paused, because its user has not signed in for too long. Have them sign in to the console through single sign-on, which resumes it.',
  ),
  token_revoked: invalid('The token was revoked.', 'Generate a new token.'),
  token_expired: expired('The token passed its expiry.', 'Extend its expiry, or generate a new token.'),
  token_rotated: invalid(
    "The token's secret was replaced by a rotation.",
    'Give the client the new secret, or rotate again if that is lost.',
  ),
  network_not_allowed: invalid(
    "The request came from outside the credential's allowed networks.",
    'If the address is yours, add it to the allowed networks. If it is not, the credential has leaked.',
  ),
  address_unknown: invalid(
    "The credential works only from some networks, and the request's address cannot be known: it came through a proxy that MNEMOSYNE_TRUSTED_PROXIES does not list, or that gave no readable address.",
    'Have the operator list the proxy in MNEMOSYNE_TRUSTED_PROXIES, and make it send X-Forwarded-For.',
  ),
  child_revoked: invalid('The child token was revoked.', 'Have its parent make another.'),
  child_expired: expired('The child token reached the end of its life.', 'Have its parent make another.'),
  oauth_expired: expired(
    'The OAuth access token passed its hour.',
    'The client should refresh it. If it cannot, connect it again.',
  ),
  connection_revoked: invalid('The connection was revoked.', 'Connect the client again.'),
  session_revoked: invalid('The session was ended.', SIGN_IN),
  session_expired: expired('The session reached the end of its life.', SIGN_IN),
  jwt_algorithm: invalid('The JWT was not signed with HS256.', ROTATE_TEAM),
  jwt_unknown_key: invalid('The JWT names a signing key that this server does not have.', ROTATE_TEAM),
  jwt_retired_key: invalid('The key that signed the JWT was retired.', ROTATE_TEAM),
  jwt_bad_signature: invalid(
    "The JWT's signature is wrong.",
    'Copy the JWT again, whole, or rotate the team.',
  ),
  jwt_expired: expired('The JWT passed its expiry.', ROTATE_TEAM),
  jwt_bad_claims: invalid('The JWT has another issuer or audience, or lacks a claim.', ROTATE_TEAM),
  jwt_not_team: invalid(
    'The JWT is not a team JWT.',
    'Register a team and use its JWT.',
    'Per-turn JWTs are no longer accepted. Use a team JWT or a personal token.',
  ),
  jwt_bad_subject: invalid("The JWT's subject is not team:<uuid>.", ROTATE_TEAM),
  jwt_rotated: invalid(
    'The JWT was replaced by a rotation.',
    "Give the team's agents the new JWT, or rotate again if that is lost.",
  ),
  jwt_ended: invalid(
    "The team's JWT was ended, as happens after a leak, when a team changes owner, or when an admin who was shown it is disabled or demoted.",
    ROTATE_TEAM,
  ),
  jwt_overdue: invalid(
    'An admin who had been shown the JWT was disabled or demoted, and the time for a rotation has run out.',
    ROTATE_TEAM,
  ),
  team_unknown: invalid('The JWT names a team that does not exist.', 'Register the team and use its JWT.'),
  team_deleted: invalid('The team was deleted.', 'Restore the team, which issues a new JWT.'),
  sign_in_failed: invalid(
    'The username or password was wrong.',
    'Check both, or ask an admin to reset the password.',
    'The username or password is wrong.',
  ),
  code_wrong: invalid(
    'The password was right, but the code was wrong or had been used.',
    'If that was not you, someone knows your password: change it.',
    'The code is wrong, or has been used. Wait for your app to show the next one, or use a recovery code.',
  ),
  passkey_refused: invalid(
    'The passkey was unknown, or its answer was wrong, too old or used before.',
    'Try again, or sign in another way and add the passkey anew.',
    'The passkey was not accepted. Try again, or sign in another way.',
  ),
  scim_token_wrong: invalid(
    'The SCIM token was wrong, or the server has none.',
    'Give the provider the value of MNEMOSYNE_SCIM_TOKEN.',
    'SCIM needs the value of MNEMOSYNE_SCIM_TOKEN, sent as "Authorization: Bearer <token>".',
  ),
  sso_uninvited: forbidden(
    'You have no account here, and no invitation for an address that the provider has verified.',
    'Ask an admin to invite you at your address.',
  ),
  sso_domain: forbidden(
    'The address that the provider gave is not in one of the allowed domains.',
    'Use your work account, or ask an admin.',
  ),
  sso_unverified: forbidden(
    'The provider did not give a verified email address.',
    'Verify your address with the provider, and sign in again.',
  ),
  sso_unproven: forbidden(
    'An account was provisioned under this name, but the provider did not prove that it is yours.',
    'Ask an admin to make its SCIM externalId your id at the provider, or to have your address verified.',
  ),
  must_enrol: forbidden(
    'This server requires a second factor, and the user has none.',
    'Add one: sign in to the console, which asks for it, or call POST /api/v1/totp.',
  ),
  missing_scope: forbidden(
    'The credential lacks a scope that the call needs.',
    'Add the scope, or use another credential. Only an admin’s credentials can have the admin scope.',
  ),
  tool_not_allowed: forbidden(
    "The tool is not among the credential's allowed tools.",
    'Add the tool to the credential.',
  ),
  library_not_resolved: forbidden(
    'X-Mnemosyne-Library named a library that the credential does not reach.',
    'Add the library to the credential, or leave it out of the header.',
  ),
  role_too_low: forbidden(
    "The user's role in the library does not allow the change.",
    "Ask one of the library's owners for a higher role.",
  ),
  exceeds_authority: forbidden(
    'The credential tried to hand out more than it has itself.',
    'Ask for less, or make the change while signed in.',
  ),
  secret_superseded: forbidden(
    'A rotation has replaced this secret, so it may not create, edit or rotate a token.',
    'Use the new secret.',
  ),
  needs_sign_in: forbidden(
    'The call needs a session from a password, a passkey or single sign-on.',
    'Sign in without a token.',
  ),
  foreign_origin: forbidden(
    'The request came from another origin or host.',
    'Open the server at MNEMOSYNE_PUBLIC_URL, or add the origin to MNEMOSYNE_ALLOWED_ORIGINS.',
  ),
  attribution_required: {
    code: 'ATTRIBUTION_REQUIRED',
    cause: 'The write did not say well enough which agent made it.',
    remedy: 'Have the client name itself or sign its requests, or relax the attribution policy.',
  },
  rate_limited: {
    code: 'RATE_LIMITED',
    cause: 'The credential passed its rate limit.',
    remedy: 'Slow the client, or raise MNEMOSYNE_RATE_LIMIT.',
  },
  sign_in_throttled: {
    code: 'RATE_LIMITED',
    cause: 'Too many sign-ins failed from this address.',
    remedy: 'Wait up to 15 minutes.',
  },
  code_throttled: {
    code: 'RATE_LIMITED',
    cause: 'The password was right, but too many wrong codes had been tried.',
    remedy:
      'If that was not you, change your password. Then wait, use a passkey, or have an admin reset your second factor.',
  },
} satisfies Record<string, RefusalText>;

export type RefusalReason = keyof typeof REFUSALS;

const PLAIN_DETAIL: Partial<Record<ProblemCode, string>> = {
  AUTH_REQUIRED: USE_BEARER,
  AUTH_INVALID: 'The credential was not accepted. Its owner can look up the request id under /audit.',
  AUTH_EXPIRED: 'The credential has expired. Get a new one.',
};

interface RefuseOptions extends Pick<ProblemOptions, 'errors' | 'headers' | 'members'> {
  credential?: RefusedCredential;
  detail?: string;
}

export function refuse(
  reason: RefusalReason,
  { credential, detail, ...options }: RefuseOptions = {},
): Problem {
  const text: RefusalText = REFUSALS[reason];
  const shown = detail ?? text.detail ?? PLAIN_DETAIL[text.code] ?? `${text.cause} ${text.remedy}`;
  return new Problem(text.code, shown, { ...options, refusal: { reason, credential } });
}
