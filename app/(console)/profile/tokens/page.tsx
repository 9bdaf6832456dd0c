import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { TokenList } from '@/components/tokens/token-list';
import { ButtonLink } from '@/components/ui/button';
import { PageFrame } from '@/components/ui/structure';
import { listTokens, tokenListQuery } from '@/lib/accounts/tokens/list-tokens';

export const metadata: Metadata = { title: 'API tokens' };

export default consolePage('manage', async ({ principal, query }) => (
  <PageFrame
    title="API tokens"
    about="A token acts as you, within the libraries and scopes that you give it."
    actions={
      <ButtonLink look="primary" href="/profile/tokens/add">
        Generate API Token
      </ButtonLink>
    }
  >
    <TokenList initial={await firstView(query, tokenListQuery, (asked) => listTokens(principal, asked))} />
  </PageFrame>
));
