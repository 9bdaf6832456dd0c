import type { Metadata } from 'next';
import { consentPage } from '@/app/_server/consent-page';
import { Consent } from '@/components/connections/consent';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';
import { readConsentRequest } from '@/lib/accounts/oauth/approve';

export const metadata: Metadata = { title: 'Connect a client' };

export default consentPage(async (principal, { params }, sent) => {
  const { uid = '' } = await params;
  const request = await readConsentRequest(principal, uid, sent.get('cookie'));
  return (
    <Consent
      request={request}
      username={principal.user.username}
      libraries={await listLibraryOptions(principal)}
      subject={{ uid }}
    />
  );
});
