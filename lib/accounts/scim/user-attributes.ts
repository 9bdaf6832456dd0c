import { z } from 'zod';
import { displayNameFrom, emailFrom, usernameFrom } from '@/lib/accounts/users/provided-names';
import { LIMITS } from '@/lib/platform/config/limits';
import { label, text } from '@/lib/platform/schemas/fields';
import { aliasesOf } from '@/lib/accounts/users/aliases';
import { USER_ATTRIBUTES } from './attributes';
import { parseResource } from './resource-type';

const part = text(LIMITS.scimTextChars).optional();

const userInput = z.object({
  userName: label(LIMITS.scimTextChars).refine(
    (name) => usernameFrom(name) !== undefined,
    'This needs a letter or a digit.',
  ),
  externalId: part,
  name: z.object({ formatted: part, givenName: part, middleName: part, familyName: part }).optional(),
  displayName: part,
  active: z.boolean().optional(),
  emails: z
    .array(z.object({ value: part, type: part, primary: z.boolean().optional() }))
    .max(20)
    .optional(),
});
export type UserAttributes = z.infer<typeof userInput>;

export function parseUser(sent: unknown): UserAttributes {
  const { emails, externalId, ...rest } = parseResource(userInput, USER_ATTRIBUTES, sent);
  const addresses = emails?.filter(({ value }) => value);
  return { ...rest, externalId: externalId || undefined, emails: addresses?.length ? addresses : undefined };
}

const mainAddress = ({ emails = [] }: UserAttributes): string | undefined =>
  (emails.find(({ primary }) => primary) ?? emails[0])?.value;

export const aliasesOfUser = (user: UserAttributes): string[] =>
  aliasesOf([user.externalId], [user.userName, mainAddress(user)]);

/** What the attributes amount to in an account. */
export function profileOf(user: UserAttributes): {
  username: string;
  displayName: string | null;
  email: string | null;
} {
  const { formatted, givenName, familyName } = user.name ?? {};
  const names = [user.displayName, formatted, [givenName, familyName].filter(Boolean).join(' ')];
  return {
    username: usernameFrom(user.userName) as string,
    displayName: names.map(displayNameFrom).find(Boolean) ?? null,
    email: emailFrom(mainAddress(user)) ?? null,
  };
}
