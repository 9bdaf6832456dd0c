import { headers } from 'next/headers';
import type { ReactNode } from 'react';
import { DeadEnd, Doorway } from '@/components/shell/doorway';
import { ButtonLink, Buttons } from '@/components/ui/button';
import type { Principal } from '@/lib/access/rights/principal';
import { isProblem } from '@/lib/platform/errors/problem';
import { TARGET_HEADER } from '@/lib/server/http/exchange';
import { loginPath } from '@/lib/accounts/sessions/return-path';
import { signedInPrincipal, type PageProps } from './console-page';

/** Shows a problem in words, where a console page would only say "not found". */
export function consentPage(
  render: (principal: Principal, props: PageProps, sent: Headers) => Promise<ReactNode>,
): (props: PageProps) => Promise<ReactNode> {
  return async function ConsentPage(props) {
    const principal = await signedInPrincipal();
    const sent = await headers();
    if (!principal.signedIn) {
      return (
        <Doorway title="Sign in with your password">
          <p className="text-muted">You are signed in with a token, which cannot approve a client.</p>
          <Buttons>
            <ButtonLink href={loginPath(sent.get(TARGET_HEADER) ?? '/')}>Sign in</ButtonLink>
          </Buttons>
        </Doorway>
      );
    }
    return render(principal, props, sent).catch((error: unknown) => {
      if (!isProblem(error)) throw error;
      return <DeadEnd title="This client cannot be connected">{error.message}</DeadEnd>;
    });
  };
}
