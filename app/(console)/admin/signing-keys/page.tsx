import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { SigningKeyList } from '@/components/admin/signing-key-list';
import { listSigningKeys } from '@/lib/access/signing-keys/signing-keys';

export const metadata: Metadata = { title: 'Signing keys' };

export default consolePage('admin', async ({ principal }) => (
  <SigningKeyList initial={await listSigningKeys(principal, {})} />
));
