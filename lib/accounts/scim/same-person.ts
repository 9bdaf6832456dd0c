import { changeUser, lockUserForChange } from '@/lib/accounts/users/change-user';
import { disablersOf } from '@/lib/accounts/users/user-schemas';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import type { Prisma, User } from '@/lib/platform/generated/client';
import { aliasesOf, idsAmong } from '@/lib/accounts/users/aliases';
import type { Provisioner } from './provisioner';
import { scimProblem } from './scim-problem';
import { aliasesOfUser, profileOf, type UserAttributes } from './user-attributes';

// If one person had two accounts, the provider would deactivate one and their agents would go on using the other.

/** The accounts outside SCIM whose sign-ins proved one of the aliases. */
const provenBy = (aliases: string[]): Prisma.UserWhereInput => ({
  scim: null,
  NOT: { disabledBy: { has: 'deleted' } },
  ssoIdentities: { some: { aliases: { hasSome: aliases } } },
});

/** Someone who has already signed in through the provider. An account that was deleted is never found again. */
export async function findEarlierAccount(tx: Transaction, sent: UserAttributes): Promise<User | undefined> {
  const { externalId } = sent;
  // A leaver's address may have been given to someone else, so a disabled account goes by its id alone.
  const [found, ...others] = await tx.user.findMany({
    where: {
      OR: [{ active: true, ...provenBy(aliasesOfUser(sent)) }, provenBy(aliasesOf([externalId], []))],
    },
  });
  if (others[0])
    throw scimProblem(
      'uniqueness',
      `The accounts "${found?.username}" and "${others[0].username}" both have this id or address. An admin can disable one.`,
    );
  if (found?.passwordHash)
    throw scimProblem(
      'uniqueness',
      `This person's account, "${found.username}", has a password, so SCIM does not take it over.`,
    );
  if (found) return found;
  const addresses = [sent.userName, profileOf(sent).email].filter((address) => address !== null);
  const doubtful = await tx.user.findFirst({
    where: {
      active: true,
      scim: null,
      ssoIdentities: { some: {} },
      email: { in: addresses, mode: 'insensitive' },
    },
  });
  if (doubtful)
    throw scimProblem(
      'uniqueness',
      `The account "${doubtful.username}" has this address, but the provider has not verified it. Verify it and have them sign in again, or send their id at the provider as externalId.`,
    );
  return undefined;
}

type ProvidedStanding = 'active' | 'inactive' | 'deleted';

/** Sets or lifts SCIM's own reason for a user not to be active. What it deletes can never work again, so that is revoked. */
export async function setProvidedStanding(
  tx: Transaction,
  provisioner: Provisioner,
  user: User,
  standing: ProvidedStanding,
): Promise<void> {
  const [by, active] = [standing === 'deleted' ? standing : 'scim', standing === 'active'] as const;
  if (disablersOf(user).includes(by) === !active) return;
  await changeUser(tx, provisioner, user, { active }, by);
  if (standing !== 'deleted') return;
  const revocation = {
    where: { userId: user.id, revokedAt: null },
    data: { revokedAt: await databaseTime(tx) },
  };
  await tx.token.updateMany(revocation);
  await tx.connection.updateMany(revocation);
}

/** An account may prove to be the person's only after SCIM has made them another, at its next sign-in. It goes the way of that one. */
export async function setOtherAccounts(
  tx: Transaction,
  provisioner: Provisioner,
  aliases: string[],
  standing: ProvidedStanding,
): Promise<void> {
  const ids = idsAmong(aliases);
  // A leaver's address may have been given to someone else, so an account that is disabled already goes by its id alone.
  const where = { passwordHash: null, OR: [{ active: true, ...provenBy(aliases) }, provenBy(ids)] };
  for (const { id } of await tx.user.findMany({ where })) {
    await lockUserForChange(tx, id);
    // For the same reason, an address alone ends no account for good.
    const doubtful =
      standing === 'deleted' && (await tx.user.count({ where: { id, ...provenBy(ids) } })) === 0;
    const user = await tx.user.findUniqueOrThrow({ where: { id } });
    await setProvidedStanding(tx, provisioner, user, doubtful ? 'inactive' : standing);
  }
}
