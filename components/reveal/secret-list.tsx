'use client';

import { useState, type ReactNode } from 'react';
import { CopyButton } from '@/components/ui/copy-button';
import { Row, Rows } from '@/components/ui/structure';
import { ShownOnceDialog } from './shown-once';

interface ListedSecret {
  id: string;
  title: string;
  details: ReactNode[];
  secret: string;
  /** Its line in "Copy all", which separates these with tabs. */
  cells: string[];
}

interface SecretListProps {
  title: string;
  about: string;
  label: string;
  testId: string;
  secrets: ListedSecret[];
  /** Words what would be lost by closing, given how many are not copied. */
  atStake(uncopied: number): string;
  onClose(): void;
  children?: ReactNode;
}

/** A name must stay one cell of text when the lines are pasted into a spreadsheet. */
const plainCell = (text: string): string => text.replace(/\s+/g, ' ').replace(/^(?=\s*[=+\-@"])/, "'");

/** Several secrets that are shown once, each with its own button and one for them all. */
export function SecretList({
  label,
  testId,
  secrets,
  atStake,
  children,
  ...dialog
}: SecretListProps): ReactNode {
  const [copied, setCopied] = useState<string[]>([]);
  const note = (some: ListedSecret[]) => (): void =>
    setCopied((ids) => [...ids, ...some.map(({ id }) => id)]);
  const uncopied = secrets.filter(({ id }) => !copied.includes(id)).length;
  const selected = ({ secret }: ListedSecret): boolean =>
    !!window.getSelection()?.toString().includes(secret);
  const lines = secrets.map(({ cells, secret }) => [...cells.map(plainCell), secret].join('\t')).join('\n');
  return (
    <ShownOnceDialog
      wide
      {...dialog}
      atStake={uncopied > 0 && atStake(uncopied)}
      buttons={
        secrets.length > 1 && (
          <CopyButton look="primary" label="Copy all" text={lines} onCopied={note(secrets)} />
        )
      }
    >
      {children}
      {secrets.length > 0 && (
        <div className="max-h-[45vh] overflow-y-auto" onCopy={() => note(secrets.filter(selected))()}>
          <Rows label={label}>
            {secrets.map((each) => (
              <Row
                key={each.id}
                title={each.title}
                details={each.details}
                actions={<CopyButton text={each.secret} onCopied={note([each])} />}
              >
                <code data-testid={testId} className="line-clamp-2 break-all select-all">
                  {each.secret}
                </code>
              </Row>
            ))}
          </Rows>
        </div>
      )}
    </ShownOnceDialog>
  );
}
