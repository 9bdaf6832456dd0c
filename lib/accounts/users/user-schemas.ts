import { z } from 'zod';
import { isDisabled } from '@/lib/access/users/disabled';
import { username } from '@/lib/access/users/username';
import type { User as UserRow } from '@/lib/platform/generated/client';
import { label, text, timestamp } from '@/lib/platform/schemas/fields';

export const newPassword = text(1024).min(8, 'Use at least 8 characters.');

export const role = z.enum(['user', 'admin']);

export const profileFields = {
  display_name: label(200).trim().nullish(),
  email: text(254)
    .trim()
    .regex(/^[^\s@<>]+@[^\s@<>]+$/, 'Use an address such as ada@example.com.')
    .nullish(),
};

export const createUserInput = z.strictObject({
  username,
  password: newPassword,
  role: role.nullish(),
  ...profileFields,
});
export const updateUserInput = z.strictObject({
  active: z.boolean().optional(),
  role: role.optional(),
  username: username.optional(),
  ...profileFields,
  rotation_grace: z
    .boolean()
    .optional()
    .describe(
      "When an admin is disabled or demoted: other people's team JWTs that they were shown end in seven days, and not at once.",
    ),
});

const disabler = z.enum(['admin', 'scim', 'deleted']);
export type Disabler = z.infer<typeof disabler>;

/** Each reason is a fact of its own, so that neither an admin nor SCIM can lift the other's. */
export function disablersOf({ active, disabledBy }: UserRow): Disabler[] {
  return active ? [] : disabler.options.filter((each) => disabledBy.includes(each));
}

export const userSchema = z.object({
  id: z.string(),
  username: z.string(),
  display_name: z.string().nullable(),
  email: z.string().nullable(),
  role,
  active: z.boolean(),
  disabled_by: z
    .array(disabler)
    .describe(
      'Why they are not active. An admin lifts only `admin` and SCIM only `scim`, and `deleted`, by SCIM, is for good.',
    ),
  created_at: timestamp,
});
export type User = z.infer<typeof userSchema>;

export function presentUser(row: UserRow): User {
  return {
    id: row.id,
    username: row.username,
    display_name: row.displayName,
    email: row.email,
    role: row.role,
    active: !isDisabled(row),
    disabled_by: disablersOf(row),
    created_at: row.createdAt.toISOString(),
  };
}
