'use client';

import type { ReactNode } from 'react';
import { CredentialStatus, RefusedNotice } from '@/components/access/credential-status';
import { splitNetworks } from '@/components/access/networks-field';
import { CredentialTabs } from '@/components/activity/credential-tabs';
import { IssuedBy } from '@/components/activity/issued-by';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useEdit } from '@/components/api/use-edit';
import { useResource } from '@/components/api/use-resource';
import { OverlapNotice } from '@/components/reveal/end-overlap';
import { revealedToken, useReveal } from '@/components/reveal/reveal-once';
import { RotateDialog } from '@/components/reveal/rotate-dialog';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { Form, Saved } from '@/components/ui/form';
import { Notice } from '@/components/ui/status';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed, Time } from '@/components/ui/time';
import type { NewToken, Token } from '@/lib/accounts/tokens/token-schemas';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import { DescendantsSection } from './descendants';
import { expiryTime, TOKEN_FIELDS, TokenFields, type TokenDraft } from './token-fields';

function EditToken({ token, libraries }: { token: Token; libraries: LibraryOption[] }): ReactNode {
  const { changes, saved, change, markSaved } = useEdit<TokenDraft>();
  async function save(values: Record<string, string>): Promise<void> {
    const { expiry = 'keep', networks, ...fields } = changes;
    await callApi('PATCH', `/api/v1/tokens/${token.id}`, {
      ...fields,
      allowed_networks: networks === undefined ? undefined : splitNetworks(networks),
      expires_at: expiryTime(expiry, values.expires_at),
    });
    markSaved();
  }
  return (
    <Form
      action={useAction({ reload: false })}
      fields={TOKEN_FIELDS}
      submit="Save changes"
      aside={<Saved when={saved} />}
      onSubmit={save}
    >
      <TokenFields
        editing={token.id}
        draft={{ ...token, expiry: 'keep', networks: token.allowed_networks.join(', '), ...changes }}
        libraries={libraries}
        onChange={change}
      />
    </Form>
  );
}

function ManageNotice({ token: { scopes, status } }: { token: Token }): ReactNode {
  return (
    scopes.includes('manage') &&
    status !== 'revoked' && (
      <Notice tone="warn">
        It has the manage scope, so it can make a token or a team for any of its owner’s libraries, including
        those that are not listed here.
      </Notice>
    )
  );
}

export function TokenDetail({
  initial,
  libraries,
}: {
  initial: Token;
  libraries: LibraryOption[];
}): ReactNode {
  const path = `/api/v1/tokens/${initial.id}`;
  const token = useResource(path, initial);
  const own = useViewer().username === token.username;
  const reveal = useReveal();
  const rotate = (body: object): Promise<void> =>
    reveal(callApi<NewToken>('POST', `${path}/rotate`, body).then(revealedToken));
  const actions = token.status !== 'revoked' && (
    <>
      {own && token.status === 'active' && <RotateDialog noun="token" of={token} onRotate={rotate} />}
      <ButtonLink look="danger" href={`/profile/tokens/${token.id}/revoke`}>
        Revoke
      </ButtonLink>
    </>
  );
  const parent = own
    ? { href: '/profile/tokens', label: 'API tokens' }
    : { href: '/admin/tokens', label: 'All tokens' };
  return (
    <PageFrame title={token.name} badges={<CredentialStatus of={token} />} parent={parent} actions={actions}>
      <RefusedNotice of={token} />
      <OverlapNotice kind="token" of={token} />
      <Facts
        facts={{
          Token: <code>{token.masked}</code>,
          Owner: token.username,
          Scopes: token.scopes.join(', '),
          Created: <Time at={token.created_at} />,
          'Last used': <LastUsed of={token} />,
          ...(token.revoked_at
            ? { Revoked: <Time at={token.revoked_at} /> }
            : { Expires: token.expires_at ? <Time at={token.expires_at} /> : 'Never' }),
          'Made by': <IssuedBy issuer={token.issued_by} />,
          Networks: token.allowed_networks.join(', ') || 'Any',
        }}
      />
      <CredentialTabs
        kind="token"
        id={token.id}
        beyondReach={<ManageNotice token={token} />}
        handedOut={<DescendantsSection tokenId={token.id} />}
      >
        {own && token.status !== 'revoked' && <EditToken token={token} libraries={libraries} />}
      </CredentialTabs>
    </PageFrame>
  );
}
