'use client';

import type { ComponentProps, ReactNode } from 'react';
import { Loaded } from '@/components/api/loaded';
import { Field } from '@/components/ui/form';
import { Time } from '@/components/ui/time';
import type { StoredCredential } from '@/lib/access/credentials/stored-principal';
import type { Use } from '@/lib/oversight/usage/credential-use';

export function splitNetworks(typed: string): string[] {
  return typed.split(/[\s,;]+/).filter(Boolean);
}

function RecentAddresses({ of: { kind, id } }: { of: StoredCredential }): ReactNode {
  return (
    <Loaded<Use> path={`/api/v1/credentials/${kind}/${id}/use`}>
      {({ addresses }) =>
        addresses.length === 0 ? (
          <p className="text-xs text-muted">It has not been used from any address lately.</p>
        ) : (
          <div className="text-xs text-muted">
            <p>Lately used from:</p>
            <ul aria-label="Lately used from">
              {addresses.map(({ address, last_at }) => (
                <li key={address}>
                  <code className="text-ink">{address}</code>, <Time at={last_at} />
                </li>
              ))}
            </ul>
          </div>
        )
      }
    </Loaded>
  );
}

/** `of` is the credential that is being edited, whose recent addresses show what the list must allow. */
export function NetworksField({
  of,
  ...input
}: { of?: StoredCredential } & ComponentProps<'input'>): ReactNode {
  return (
    <div className="grid gap-2">
      <Field
        {...input}
        label="Allowed networks"
        name="allowed_networks"
        placeholder="Any"
        hint="Addresses or CIDR ranges, such as 203.0.113.7, 10.0.0.0/8. From anywhere else it is refused."
      />
      {of && <RecentAddresses of={of} />}
    </div>
  );
}
