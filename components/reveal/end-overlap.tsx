'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { FormDialog } from '@/components/ui/dialog';
import { Notice } from '@/components/ui/status';
import { Time } from '@/components/ui/time';

interface OverlapProps {
  kind: 'token' | 'team';
  of: { id: string; name: string; previous_valid_until: string | null; previous_used_at: string | null };
}

const NOUNS = { token: 'secret', team: 'JWT' };

export function OverlapNote({
  kind,
  of: { previous_valid_until: until, previous_used_at: used },
}: OverlapProps): ReactNode {
  return (
    until && (
      <>
        The old {NOUNS[kind]} stops working <Time at={until} />.{' '}
        {used ? (
          <>
            It is still in use, last seen <Time at={used} />.
          </>
        ) : (
          'It has not been used since the rotation.'
        )}
      </>
    )
  );
}

export function EndOverlap({ kind, of }: OverlapProps): ReactNode {
  const noun = NOUNS[kind];
  return (
    <FormDialog
      button={`End old ${noun}`}
      of={`of ${of.name}`}
      look="danger"
      title={
        <>
          End the old {noun} of <bdi>{of.name}</bdi> now?
        </>
      }
      about={
        <>
          Whatever still uses it is refused until it is given the new one, which keeps working. If the old one
          has leaked, rotate again with no overlap instead. <OverlapNote kind={kind} of={of} />
        </>
      }
      submit="End it now"
      onSubmit={() => callApi('POST', `/api/v1/${kind}s/${of.id}/end-overlap`)}
    />
  );
}

export function OverlapNotice(props: OverlapProps): ReactNode {
  return (
    props.of.previous_valid_until && (
      <Notice tone={props.of.previous_used_at ? 'warn' : 'info'}>
        <span>
          <OverlapNote {...props} />
        </span>
        <div>
          <EndOverlap {...props} />
        </div>
      </Notice>
    )
  );
}
