'use client';

import { useState, type ReactNode } from 'react';
import { ShownOnceDialog, useShowOnce } from '@/components/reveal/shown-once';
import { CopyButton } from '@/components/ui/copy-button';

function RecoveryCodesDialog({ codes, onClose }: { codes: string[]; onClose(): void }): ReactNode {
  const [copied, setCopied] = useState(false);
  return (
    <ShownOnceDialog
      title="Save your recovery codes"
      about="If you lose your device, each code signs you in once, with your password. They are shown only now, and any earlier codes have stopped working."
      atStake={!copied && 'The codes are not copied yet. Without them, only an admin can let you back in.'}
      buttons={<CopyButton look="primary" text={codes.join('\n')} onCopied={() => setCopied(true)} />}
      onClose={onClose}
    >
      <ul
        aria-label="Recovery codes"
        onCopy={() => setCopied(true)}
        className="grid gap-x-4 gap-y-1 rounded-lg border bg-panel p-3 font-mono sm:grid-cols-2"
      >
        {codes.map((code) => (
          <li key={code}>{code}</li>
        ))}
      </ul>
    </ShownOnceDialog>
  );
}

/** Gives a function that shows new recovery codes once, if there are any. */
export function useShowRecoveryCodes(
  afterClose?: () => void,
): (codes: Promise<string[]> | string[]) => Promise<void> {
  const showOnce = useShowOnce();
  return (coming) =>
    showOnce(
      coming,
      (codes, close) => codes.length > 0 && <RecoveryCodesDialog codes={codes} onClose={close} />,
      afterClose,
    );
}
