'use client';

import type { ReactNode } from 'react';
import { signOutAndLeave } from '@/components/sign-in/sign-in';
import { ActionButton } from '@/components/ui/action-button';
import { Buttons } from '@/components/ui/button';
import { AddPasskey } from './add-passkey';
import { AddTotp } from './add-totp';
import { useShowRecoveryCodes } from './recovery-codes';

export function Enrol({
  username,
  passkeyOrigin,
  next,
}: {
  username: string;
  passkeyOrigin?: string;
  next: string;
}): ReactNode {
  const show = useShowRecoveryCodes(() => window.location.assign(next));
  return (
    <>
      <p className="text-muted">
        You are signed in as <bdi>{username}</bdi>. This server requires more than a password, so add one of
        these to go on.
      </p>
      <div className="grid gap-2">
        <AddPasskey origin={passkeyOrigin} onCodes={show} />
        <AddTotp onCodes={show} />
      </div>
      <Buttons>
        <ActionButton look="quiet" work={signOutAndLeave}>
          Sign out
        </ActionButton>
      </Buttons>
    </>
  );
}
