import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { RevokeToken } from '@/components/tokens/revoke-token';
import { listDescendants } from '@/lib/accounts/revocation/descendants';
import { getToken } from '@/lib/accounts/tokens/list-tokens';

export const metadata: Metadata = { title: 'Revoke token' };

export default consolePage(['manage', 'admin'], async ({ principal, param }) => (
  <RevokeToken
    token={await getToken(principal, param('id'))}
    made={await listDescendants(principal, param('id'))}
  />
));
