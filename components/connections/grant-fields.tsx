'use client';

import { useState, type ReactNode } from 'react';
import { LibraryChoice, ReachSentence } from '@/components/access/library-choice';
import { Restrictions, ToolChoice } from '@/components/access/tool-choice';
import { Choice, Group } from '@/components/ui/form';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import type { Connection } from '@/lib/accounts/oauth/connection-schemas';

export type ConnectionGrant = Pick<
  Connection,
  'scopes' | 'allowed_libraries' | 'all_libraries' | 'allowed_tools'
>;

export function GrantFields({
  grant,
  libraries,
  onChange,
}: {
  grant: ConnectionGrant;
  libraries: LibraryOption[];
  onChange(change: Partial<ConnectionGrant>): void;
}): ReactNode {
  const [restricted] = useState(grant.allowed_tools.length > 0);
  const writes = grant.scopes.includes('write');
  return (
    <>
      <LibraryChoice libraries={libraries} grant={grant} onChange={onChange} />
      <Group legend="Access">
        <Choice
          type="radio"
          name="access"
          label="Read only"
          checked={!writes}
          onChange={() => onChange({ scopes: ['read'] })}
        />
        <Choice
          type="radio"
          name="access"
          label="Read and write"
          hint="It can also add, change and forget memories."
          checked={writes}
          onChange={() => onChange({ scopes: ['read', 'write'] })}
        />
      </Group>
      <Restrictions open={restricted}>
        <ToolChoice picked={grant.allowed_tools} onChange={(allowed_tools) => onChange({ allowed_tools })} />
      </Restrictions>
      <ReachSentence noun="connection" libraries={libraries} grant={grant} scopes={grant.scopes} />
    </>
  );
}
