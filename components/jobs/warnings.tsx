import type { ReactNode } from 'react';
import { capitalised } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';

/** What could not be read of a file. */
export function Warnings({ warnings }: { warnings: string[] }): ReactNode {
  return (
    warnings.length > 0 && (
      <Notice tone="warn">
        <p className="font-medium">Some of this file could not be read.</p>
        <ul aria-label="Warnings" className="list-disc ps-4">
          {warnings.map((warning, index) => (
            <li key={index}>
              <bdi>{capitalised(warning)}.</bdi>
            </li>
          ))}
        </ul>
      </Notice>
    )
  );
}
