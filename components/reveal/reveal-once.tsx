'use client';

import { useState, type ReactNode } from 'react';
import { useViewer } from '@/components/shell/viewer';
import { CopyButton } from '@/components/ui/copy-button';
import { Tabs } from '@/components/ui/tabs';
import type { NewToken } from '@/lib/accounts/tokens/token-schemas';
import { ShownOnceDialog, useShowOnce } from './shown-once';
import { publishingSnippets, teamSnippets, tokenSnippets, type Snippet } from './snippets';
import { TestConnection } from './test-connection';

export interface Revealed {
  kind: 'token' | 'team';
  name: string;
  secret: string;
  /** The libraries of a token that publishes and cannot search. */
  publishesTo?: string[];
}

export const revealedToken = ({ name, token, scopes, allowed_libraries }: NewToken): Revealed => ({
  kind: 'token',
  name,
  secret: token,
  publishesTo: scopes.includes('ingest') && !scopes.includes('read') ? allowed_libraries : undefined,
});

function snippetsFor({ kind, secret, publishesTo }: Revealed, publicUrl: string): Record<string, Snippet> {
  if (publishesTo) return publishingSnippets(publicUrl, secret, publishesTo[0]);
  return (kind === 'team' ? teamSnippets : tokenSnippets)(publicUrl, secret);
}

function RevealOnce({
  publicUrl,
  onClose,
  ...revealed
}: Revealed & { publicUrl: string; onClose(): void }): ReactNode {
  const { kind, name, secret, publishesTo } = revealed;
  const [copied, setCopied] = useState(false);
  const noun = kind === 'team' ? 'JWT' : 'token';
  const onCopied = (): void => setCopied(true);
  const panels = Object.entries(snippetsFor(revealed, publicUrl)).map(([client, { where, text }]) => [
    client,
    <div key={client} className="grid gap-2">
      <pre className="rounded-md border bg-panel p-3 whitespace-pre-wrap">{text}</pre>
      <div className="flex flex-wrap items-center justify-between gap-2 text-muted">
        {where}
        <CopyButton text={text} label="Copy configuration" look="quiet" onCopied={onCopied} />
      </div>
    </div>,
  ]);
  return (
    <ShownOnceDialog
      wide
      title={
        <>
          New {noun} for <bdi>{name}</bdi>
        </>
      }
      about="Copy it now. It is shown this once, and the server keeps no copy."
      atStake={!copied && `You have not copied the ${noun}, and it cannot be shown again.`}
      onClose={onClose}
    >
      <div
        className="grid gap-4"
        onCopy={() => window.getSelection()?.toString().includes(secret) && onCopied()}
      >
        <div className="flex flex-wrap items-start gap-2">
          <code
            data-testid="secret"
            className="grow basis-56 rounded-md border border-accent bg-accent-soft px-3 py-1.5 break-all select-all"
          >
            {secret}
          </code>
          <CopyButton text={secret} look="primary" onCopied={onCopied} />
        </div>
        <Tabs label="Client configuration" panels={Object.fromEntries(panels)} />
      </div>
      {!publishesTo && <TestConnection secret={secret} />}
    </ShownOnceDialog>
  );
}

/** Gives a function that waits for a new token or JWT, and shows it once. */
export function useReveal(afterClose?: () => void): (coming: Promise<Revealed>) => Promise<void> {
  const showOnce = useShowOnce();
  const { publicUrl } = useViewer();
  return (coming) =>
    showOnce(
      coming,
      (revealed, close) => <RevealOnce {...revealed} publicUrl={publicUrl} onClose={close} />,
      afterClose,
    );
}
