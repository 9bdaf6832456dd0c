import type { Metadata } from 'next';
import { consentPage } from '@/app/_server/consent-page';
import { Consent } from '@/components/connections/consent';
import { DeviceCodeForm } from '@/components/connections/device-code-form';
import { isProblem } from '@/lib/platform/errors/problem';
import { readOrigin } from '@/lib/server/http/exchange';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';
import { readDeviceRequest } from '@/lib/accounts/oauth/approve';

export const metadata: Metadata = { title: 'Connect a device' };

export default consentPage(async (principal, { searchParams }, sent) => {
  const { user_code: userCode } = await searchParams;
  if (typeof userCode !== 'string' || !userCode) return <DeviceCodeForm />;
  const request = await readDeviceRequest(principal, userCode, readOrigin(sent).address).catch(
    (error: unknown) => {
      if (!isProblem(error)) throw error;
      return error.options.errors?.user_code?.[0] ?? error.message;
    },
  );
  if (typeof request === 'string') return <DeviceCodeForm typed={userCode} error={request} />;
  return (
    <Consent
      request={request}
      username={principal.user.username}
      libraries={await listLibraryOptions(principal)}
      subject={{ userCode }}
    />
  );
});
