import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { TokenDetail } from '@/components/tokens/token-detail';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';
import { getToken } from '@/lib/accounts/tokens/list-tokens';

export const metadata: Metadata = { title: 'API token' };

export default consolePage(['manage', 'admin'], async ({ principal, param }) => (
  <TokenDetail
    initial={await getToken(principal, param('id'))}
    libraries={await listLibraryOptions(principal)}
  />
));
