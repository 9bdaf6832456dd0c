import { domainToASCII } from 'node:url';
import { aliasesOf } from '@/lib/accounts/users/aliases';
import { displayNameFrom, emailFrom, usernameFrom } from '@/lib/accounts/users/provided-names';
import type { SsoSettings } from '@/lib/platform/config/sso-settings';
import { refuse } from '@/lib/platform/errors/refusal';
import { isStorable } from '@/lib/platform/schemas/fields';
import type { Claims } from './provider';

/** Whom the provider says that someone is. */
export interface Visitor {
  issuer: string;
  subject: string;
  username?: string;
  displayName?: string;
  email?: string;
  verifiedEmail?: string;
  /** What the provider vouches for. */
  aliases: string[];
  /** The names that it gives without vouching for them, in the same form. */
  claimed: string[];
}

const isText = (value: unknown): value is string =>
  typeof value === 'string' && value !== '' && isStorable(value);

function isVerified({ iss, email, hd, email_verified: verified, xms_edov: domainVerified }: Claims): boolean {
  // Anyone who once got mail at a company's address can keep a private Google account under it. Only the company's own have `hd`.
  if (iss === 'https://accounts.google.com' && !hd && !/@gmail\.com$/i.test(String(email))) return false;
  // Cognito sends the word as text. Entra ID has no `email_verified`, and can be set to send `xms_edov` in its place.
  return [true, 'true'].includes((verified ?? domainVerified) as string);
}

export function readVisitor(claims: Claims): Visitor {
  const { iss: issuer, sub: subject, preferred_username: preferred } = claims;
  if (!isText(issuer) || !isText(subject)) throw refuse('malformed_credential');
  const email = emailFrom(claims.email);
  const verifiedEmail = isVerified(claims) ? email : undefined;
  const displayName = [claims.name, [claims.given_name, claims.family_name].filter(isText).join(' ')]
    .map(displayNameFrom)
    .find(Boolean);
  return {
    issuer,
    subject,
    username: [preferred, email, claims.nickname, displayName].map(usernameFrom).find(Boolean),
    displayName,
    email: claims.email_verified === false ? undefined : email,
    verifiedEmail,
    // Entra ID's `sub` differs for each application. Its `oid` is the id that it can send over SCIM.
    aliases: aliasesOf([subject, claims.oid].filter(isText), [verifiedEmail]),
    claimed: aliasesOf([], [email, preferred].filter(isText)),
  };
}

export function requireAllowedDomain(
  { verifiedEmail }: Visitor,
  allowedDomains: SsoSettings['allowedDomains'],
): void {
  if (allowedDomains === 'any') return;
  if (allowedDomains.length === 0) throw refuse('sso_uninvited');
  if (!verifiedEmail) throw refuse('sso_unverified');
  const domain = verifiedEmail.slice(verifiedEmail.indexOf('@') + 1);
  // `domainToASCII` reads a URL's host, so it would drop whatever follows a slash.
  if (!/^[\p{L}\p{M}\p{N}.-]+$/u.test(domain) || !allowedDomains.includes(domainToASCII(domain)))
    throw refuse('sso_domain');
}

/** Keycloak writes a group as a path, such as /Sales. A missing claim means no groups. */
export function groupNamesIn(claims: Claims, claim: string): string[] {
  const names = [claims[claim]].flat().filter(isText);
  return [...names, ...names.filter((name) => name.startsWith('/')).map((name) => name.slice(1))];
}
