'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { IssueToken } from '@/components/people/issue-token';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/form';
import { LastUsedNote } from '@/components/ui/time';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import { userPage } from '@/lib/platform/config/console-paths';
import { expiryOptions, expiryTime, LIFETIMES, proposedExpiry } from './token-fields';

export function RevokeTokenNow({ token }: { token: Token }): ReactNode {
  return (
    <FormDialog
      button="Revoke"
      of={token.name}
      look="danger"
      title={
        <>
          Revoke <bdi>{token.name}</bdi>?
        </>
      }
      about={
        <>
          Every client, session and child token that uses this token of {token.username} stops working, and so
          do the tokens that it made. Team JWTs that it issued go on. This cannot be undone.{' '}
          <LastUsedNote of={token} />.
        </>
      }
      submit="Revoke token"
      onSubmit={() => callApi('DELETE', `/api/v1/tokens/${token.id}`)}
    />
  );
}

export function SetExpiry({ token }: { token: Token }): ReactNode {
  return (
    <FormDialog
      button="Set an expiry"
      of={`for ${token.name}`}
      title={
        <>
          Give <bdi>{token.name}</bdi> an expiry
        </>
      }
      about={
        <>
          Its clients are refused from then on, unless {token.username} extends it.{' '}
          <LastUsedNote of={token} />.
        </>
      }
      submit="Save expiry"
      onSubmit={({ expiry = '' }) =>
        callApi('POST', `/api/v1/tokens/${token.id}/shorten`, { expires_at: expiryTime(expiry, undefined) })
      }
    >
      <SelectField label="Expires" name="expiry" options={LIFETIMES} defaultValue="90" />
    </FormDialog>
  );
}

/** Only its own user may lengthen a token's life. An admin can issue them a new one, unless it manages or administers. */
export function ExtendToken({ token }: { token: Token }): ReactNode {
  const viewer = useViewer();
  if (viewer.username !== token.username)
    return viewer.signedIn && token.scopes.every((scope) => scope === 'read' || scope === 'write') ? (
      <IssueToken username={token.username} replacing={token} />
    ) : (
      <ButtonLink href={userPage(token.username)}>Ask its owner to extend it</ButtonLink>
    );
  const options = expiryOptions(viewer, false).filter(([days]) => days === 'never' || Number(days) > 7);
  if (viewer.maxTokenDays) options.push([String(viewer.maxTokenDays), `In ${viewer.maxTokenDays} days`]);
  return (
    options.length > 0 && (
      <FormDialog
        button="Extend"
        of={token.name}
        title={
          <>
            Extend <bdi>{token.name}</bdi>
          </>
        }
        about={
          <>
            Its secret stays the same. <LastUsedNote of={token} />.
          </>
        }
        submit="Save expiry"
        onSubmit={({ expiry = '' }) =>
          callApi('PATCH', `/api/v1/tokens/${token.id}`, { expires_at: expiryTime(expiry, undefined) })
        }
      >
        <SelectField
          label="Expires"
          name="expiry"
          options={options}
          defaultValue={proposedExpiry(viewer, false)}
        />
      </FormDialog>
    )
  );
}
