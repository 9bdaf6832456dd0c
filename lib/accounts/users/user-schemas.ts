import { z } from 'zod';
import { username } from '@/lib/access/users/username';
import type { User as UserRow } from '@/lib/platform/generated/client';
import { text, timestamp } from '@/lib/platform/schemas/fields';

export const newPassword = text(1024).min(8, 'Use at least 8 characters.');

const role = z.enum(['user', 'admin']);

export const createUserInput = z.strictObject({ username, password: newPassword, role: role.nullish() });
export const updateUserInput = z.strictObject({ active: z.boolean().optional(), role: role.optional() });

export const userSchema = z.object({
  id: z.string(),
  username: z.string(),
  role,
  active: z.boolean(),
  created_at: timestamp,
});
export type User = z.infer<typeof userSchema>;

export function presentUser(row: UserRow): User {
  return {
    id: row.id,
    username: row.username,
    role: row.role,
    active: row.active,
    created_at: row.createdAt.toISOString(),
  };
}
