'use client';

import { SecretList } from '@/components/reveal/secret-list';
import { useShowOnce } from '@/components/reveal/shown-once';
import { count } from '@/components/ui/format';
import { Faults } from '@/components/ui/status';
import { Time } from '@/components/ui/time';
import type { NewLink } from '@/lib/accounts/invitations/invitation-schemas';
import type { NamesOutcome } from './for-each-name';

/** Gives a function that waits for new links, and shows them once. */
export function useShowLinks(): (coming: Promise<NamesOutcome<NewLink>>) => Promise<void> {
  const showOnce = useShowOnce();
  return (coming) =>
    showOnce(coming, ({ done: links, faults }, close) => (
      <SecretList
        title={links.length === 1 ? `Link for ${links[0]?.username}` : `${count(links.length, 'link')} made`}
        about="The server sends no mail, so pass each link on yourself. It works once, and is shown only now."
        label="Links"
        testId="link"
        secrets={links.map(({ id, username, url, expires_at }) => ({
          id,
          title: username,
          details: [
            <>
              Expires <Time at={expires_at} />
            </>,
          ],
          secret: url,
          cells: [username],
        }))}
        atStake={(uncopied) => `${count(uncopied, 'link')} not copied yet. You would have to make a new one.`}
        onClose={close}
      >
        <Faults label="Names that failed" faults={faults} />
      </SecretList>
    ));
}
