import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { TokenList } from '@/components/tokens/token-list';
import { PageFrame } from '@/components/ui/structure';
import { listTokens } from '@/lib/accounts/tokens/list-tokens';

export const metadata: Metadata = { title: 'All tokens' };

export default consolePage('admin', async ({ principal }) => (
  <PageFrame
    title="All tokens"
    about="Find and revoke anyone's token, by name, owner or the digits of its mask."
  >
    <TokenList everyone initial={await listTokens(principal, { all: true })} />
  </PageFrame>
));
