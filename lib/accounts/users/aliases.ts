/**
 * What SCIM and single sign-on can both know of one person: the provider's ids for them, and addresses that it vouches
 * for. Two accounts are one person's only if they share one. A username is not enough, since some providers let people pick theirs.
 */
export function aliasesOf(ids: unknown[], addresses: unknown[]): string[] {
  const texts = (values: unknown[]): string[] =>
    values.filter((value): value is string => typeof value === 'string' && value !== '');
  // Only ASCII is folded, since other letters' lower case can be someone else's address: that of the Kelvin sign is k.
  const folded = texts(addresses)
    .filter((address) => address.includes('@'))
    .map((address) => address.replace(/[A-Z]/g, (letter) => letter.toLowerCase()));
  return [
    ...new Set([...texts(ids).map((id) => `id ${id}`), ...folded.map((address) => `email ${address}`)]),
  ];
}

/** An invitation is for its address, or else for the one that is its name. */
export function isInvitationFor(
  { email, username }: { email: string | null; username: string },
  aliases: string[],
): boolean {
  return aliasesOf([], [email ?? username]).some((alias) => aliases.includes(alias));
}

export const idsAmong = (aliases: string[]): string[] => aliases.filter((alias) => alias.startsWith('id '));
