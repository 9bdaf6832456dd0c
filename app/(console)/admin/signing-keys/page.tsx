import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { SigningKeyList } from '@/components/admin/signing-key-list';
import { listSigningKeys } from '@/lib/access/signing-keys/signing-keys';
import { numberedPageQuery } from '@/lib/platform/schemas/paging';

export const metadata: Metadata = { title: 'Signing keys' };

export default consolePage('admin', async ({ principal, query }) => (
  <SigningKeyList
    initial={await firstView(query, numberedPageQuery, (asked) => listSigningKeys(principal, asked))}
  />
));
