import type { ReactNode } from 'react';
import type { Filter } from '@/components/table/data-table';
import type { Column } from '@/components/table/grid';
import { capitalised } from '@/components/ui/format';
import { Badge, Notice } from '@/components/ui/status';
import { LastUsed, type Used } from '@/components/ui/time';

const TONES = {
  active: 'good',
  paused: 'warn',
  expired: 'warn',
  needs_rotation: 'bad',
  owner_disabled: 'bad',
  revoked: 'plain',
  deleted: 'plain',
} as const;

type Status = keyof typeof TONES;

interface Credential {
  effective_status: Status;
  status_reason: string | null;
}

/** What a request with the credential would meet now. */
export function CredentialStatus({ of }: { of: Credential }): ReactNode {
  return <Badge tone={TONES[of.effective_status]}>{capitalised(of.effective_status)}</Badge>;
}

const WAYS_BACK: Partial<Record<Status, string>> = {
  owner_disabled: 'It works again if they are enabled.',
  paused: 'It works again when they next sign in that way.',
  needs_rotation: 'Check its workspaces, then rotate it and give its agents the new JWT.',
};

/** For a credential that is refused although nobody has ended it. */
export function RefusedNotice({
  of: { effective_status: status, status_reason: reason },
}: {
  of: Credential;
}): ReactNode {
  return (
    (TONES[status] === 'bad' || (status === 'paused' && reason)) && (
      <Notice tone="warn">
        Its requests are refused. {reason} {WAYS_BACK[status]}
      </Notice>
    )
  );
}

export const STATUS_COLUMN: Column<Credential> = {
  header: 'Status',
  selfEvident: true,
  cell: (credential) => (
    <>
      <CredentialStatus of={credential} />
      {credential.effective_status === 'needs_rotation' && (
        <p className="mt-1 text-xs text-muted">{credential.status_reason}</p>
      )}
    </>
  ),
};

export const LAST_USED_COLUMN: Column<Used> = {
  header: 'Last used',
  sort: '-last_used',
  cell: (used) => <LastUsed of={used} />,
};

export const statusFilter = (...statuses: Status[]): Filter => ({
  name: 'status',
  label: 'Status',
  any: 'Any status',
  options: statuses.map((status) => [status, capitalised(status)]),
});

const CONCERNS = {
  unused: 'Unused for 30 days',
  never_expires: 'Never expires',
  expires_soon: 'Expires within 14 days',
  old_secret_in_use: 'Old secret still in use',
  rotation_due: 'JWT about to end',
  owner_absent: 'Owner no longer signs in',
};

export const concernFilter = (...concerns: (keyof typeof CONCERNS)[]): Filter => ({
  name: 'concern',
  label: 'Concern',
  any: 'Any condition',
  options: concerns.map((concern) => [concern, CONCERNS[concern]]),
});
