import type { ReactNode } from 'react';
import { Choice } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import type { Holdings } from '@/lib/accounts/leaving/holdings';

/** For a dialog that disables or demotes an admin: what they were shown for others, which ends with that. */
export function SeenSecrets({
  holdings: { user, issued_tokens: tokens, seen_teams: teams },
}: {
  holdings: Holdings;
}): ReactNode {
  if (!user.active || user.role !== 'admin') return null;
  return (
    <>
      {tokens.length > 0 && (
        <Notice tone="warn">
          They issued {count(tokens.length, 'token')} to other people, which will end for good.
        </Notice>
      )}
      {teams.length > 0 && (
        <>
          <Notice tone="warn">
            They were shown the JWT of {count(teams.length, 'other team')}, which will end. Each works again
            once it is rotated.
            <ul
              aria-label="Teams whose JWT will end"
              className="max-h-40 list-disc overflow-y-auto ps-4"
              tabIndex={0}
            >
              {teams.map(({ id, name }) => (
                <li key={id}>
                  <bdi>{name}</bdi>
                </li>
              ))}
            </ul>
          </Notice>
          <Choice
            name="rotation_grace"
            label="Give these teams seven days to rotate"
            hint="Their agents go on working meanwhile, and so would a copy of a JWT. Their owners see the deadline on the overview."
          />
        </>
      )}
    </>
  );
}
