import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { TokenList } from '@/components/tokens/token-list';
import { PageFrame } from '@/components/ui/structure';
import { listTokens, tokenListQuery } from '@/lib/accounts/tokens/list-tokens';

export const metadata: Metadata = { title: 'All tokens' };

export default consolePage('admin', async ({ principal, query }) => (
  <PageFrame
    title="All tokens"
    about="Find and revoke anyone's token, by name, owner or the digits of its mask."
  >
    <TokenList
      everyone
      initial={await firstView(query, tokenListQuery, (asked) =>
        listTokens(principal, { ...asked, all: true }),
      )}
    />
  </PageFrame>
));
