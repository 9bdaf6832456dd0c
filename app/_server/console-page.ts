import { headers } from 'next/headers';
import { forbidden, notFound, redirect } from 'next/navigation';
import { cache, type ReactNode } from 'react';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { authenticate } from '@/lib/access/credentials/authenticate';
import { noteUse } from '@/lib/access/credentials/last-used';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import type { Scope } from '@/lib/access/rights/scopes';
import { enrolPath, loginPath } from '@/lib/accounts/sessions/return-path';
import { isProblem, PROBLEMS } from '@/lib/platform/errors/problem';
import { isStorable } from '@/lib/platform/schemas/fields';
import { decodePathText } from '@/lib/server/dispatch/router';
import { readOrigin, REQUEST_ID_HEADER, TARGET_HEADER } from '@/lib/server/http/exchange';

type Params = Record<string, string | undefined>;

export interface PageProps {
  params: Promise<Params>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

interface Visit {
  principal: Principal;
  /** For operations that ask for it. A page view is not recorded as use. */
  call: CallNotes;
  param(name: string): string;
  query: Params;
}

/** React's `cache` lasts for one request, so a layout and its page share a look-up and nothing outlives it. */
export const visitingPrincipal = cache(async (): Promise<Principal> => {
  const sent = await headers();
  const origin = readOrigin(sent);
  try {
    const principal = await authenticate(
      { id: sent.get(REQUEST_ID_HEADER) ?? '', method: 'GET', headers: sent, ...origin },
      'page',
    );
    noteUse(principal, {}, origin);
    return principal;
  } catch (error) {
    if (!isProblem(error)) throw error;
    redirect(loginPath(sent.get(TARGET_HEADER) ?? '/'));
  }
});

/** Sends someone who must add a second factor to the one page that they may use. */
export async function signedInPrincipal(): Promise<Principal> {
  const principal = await visitingPrincipal();
  if (principal.mustEnrol) redirect(enrolPath((await headers()).get(TARGET_HEADER) ?? '/'));
  return principal;
}

/** Wraps every console page. A layout is not rendered again on navigation, so it cannot be what checks the session. */
export function consolePage(
  access: 'any' | Scope | [Scope, ...Scope[]],
  render: (visit: Visit) => Promise<ReactNode>,
): (props: PageProps) => Promise<ReactNode> {
  return async function ConsolePage(props) {
    const principal = await signedInPrincipal();
    const [params, search] = await Promise.all([props.params, props.searchParams]);
    const query = Object.fromEntries(
      Object.entries(search).filter(
        (entry): entry is [string, string] => typeof entry[1] === 'string' && isStorable(entry[1]),
      ),
    );
    try {
      if (access !== 'any') requireScope(principal, ...([access].flat() as [Scope]));
      return await render({
        principal,
        call: {},
        param: (name) => decodePathText(params[name] ?? '') ?? '',
        query,
      });
    } catch (error) {
      if (isProblem(error) && error.code === 'FORBIDDEN') forbidden();
      if (isProblem(error) && PROBLEMS[error.code].status < 500) notFound();
      throw error;
    }
  };
}
