import type { ReactNode } from 'react';
import { Notice } from '@/components/ui/status';
import type { ModelStatus } from '@/lib/index/entry/model';

/** Says why search by meaning does not work, unless it does or the operator has turned it off. */
export function MeaningStatus({ status: { state, reason } }: { status: ModelStatus }): ReactNode {
  if (state === 'ready' || state === 'off') return null;
  return (
    <Notice tone={state === 'starting' ? 'info' : 'warn'}>
      Search is by keyword only for now. {reason}
      {state === 'unavailable' && ' The server keeps trying.'}
    </Notice>
  );
}
