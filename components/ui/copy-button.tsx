'use client';

import { CheckIcon, CopyIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Button, type Look } from './button';

/** Plain HTTP has no `navigator.clipboard`. The text area goes beside the button, since a dialog keeps focus inside itself. */
function copyBySelection(text: string, button: HTMLElement): boolean {
  const area = Object.assign(document.createElement('textarea'), {
    value: text,
    readOnly: true,
    className: 'fixed size-px opacity-0',
  });
  button.after(area);
  area.focus();
  area.select();
  const copied = document.execCommand('copy');
  button.focus();
  area.remove();
  return copied;
}

export function CopyButton({
  text,
  label = 'Copy',
  look,
  onCopied,
}: {
  text: string;
  label?: string;
  look?: Look;
  onCopied?(): void;
}): ReactNode {
  const [outcome, setOutcome] = useState<'copied' | 'failed'>();
  async function copy(button: HTMLElement): Promise<void> {
    const copied =
      (await navigator.clipboard?.writeText(text).then(
        () => true,
        () => false,
      )) || copyBySelection(text, button);
    setOutcome(copied ? 'copied' : 'failed');
    if (copied) onCopied?.();
  }
  return (
    <>
      <Button
        look={look}
        aria-live="polite"
        onClick={(event) => void copy(event.currentTarget)}
        onBlur={() => outcome === 'copied' && setOutcome(undefined)}
      >
        {outcome === 'copied' ? <CheckIcon /> : <CopyIcon />}
        {/* One width for both words: a change on blur would move the next button from under the pointer. */}
        <span className="grid text-left *:col-start-1 *:row-start-1">
          <span className={outcome === 'copied' ? 'invisible' : undefined}>{label}</span>
          <span className={outcome === 'copied' ? undefined : 'invisible'}>Copied</span>
        </span>
      </Button>
      {outcome === 'failed' && (
        <span role="alert" className="text-bad">
          The browser refused. Select the text and copy it yourself.
        </span>
      )}
    </>
  );
}
