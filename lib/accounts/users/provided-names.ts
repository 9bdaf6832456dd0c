import { openLinks } from '@/lib/access/state/links';
import type { Invitation } from '@/lib/platform/generated/client';
import { randomBytes } from 'node:crypto';
import { findUser } from '@/lib/access/users/find-user';
import { isUsername, normaliseUsername } from '@/lib/access/users/username-rule';
import type { Transaction } from '@/lib/platform/db/transaction';
import { profileFields } from './user-schemas';

// A provider's names follow its own rules, and the person cannot mend them. So they are made to fit, and never refused.

/** "Ada O'Neill" becomes "ada.o-neill". Undefined if nothing is left. */
export function usernameFrom(provided: unknown): string | undefined {
  if (typeof provided !== 'string') return undefined;
  const fitted = normaliseUsername(provided)
    .replace(/\s+/g, '.')
    .replace(/[^\p{L}\p{M}\p{N}._@+-]+/gu, '-')
    .replace(/^[^\p{L}\p{N}]+/u, '');
  const name = normaliseUsername([...fitted].slice(0, 64).join(''));
  return isUsername(name) ? name : undefined;
}

export async function findInvitation(tx: Transaction, username: string): Promise<Invitation | null> {
  return tx.invitation.findFirst({ where: { ...(await openLinks(tx)), username, userId: null } });
}

/** An invited name is kept for whoever was invited. */
export async function isNameTaken(tx: Transaction, name: string): Promise<boolean> {
  return Boolean((await findUser(tx, name)) ?? (await findInvitation(tx, name)));
}

/** Adds a random ending if the name is taken. The caller holds `lockUsers`. */
export async function freeUsername(tx: Transaction, wanted: string): Promise<string> {
  let name = wanted;
  while (await isNameTaken(tx, name))
    name = `${[...wanted].slice(0, 56).join('')}-${randomBytes(3).toString('hex')}`;
  return name;
}

export const displayNameFrom = (provided: unknown): string | undefined =>
  profileFields.display_name.safeParse(provided).data ?? undefined;

export const emailFrom = (provided: unknown): string | undefined =>
  profileFields.email.safeParse(provided).data ?? undefined;
