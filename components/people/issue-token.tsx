'use client';

import { useState, type ReactNode } from 'react';
import { ApiError, callApi } from '@/components/api/call-api';
import { Loaded } from '@/components/api/loaded';
import { revealedToken, useReveal } from '@/components/reveal/reveal-once';
import { useViewer } from '@/components/shell/viewer';
import { expiryOptions, expiryTime, proposedExpiry } from '@/components/tokens/token-fields';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { Picker } from '@/components/ui/picker';
import type { Holdings } from '@/lib/accounts/leaving/holdings';
import type { NewToken, Token } from '@/lib/accounts/tokens/token-schemas';
import { userApi } from './paths';

/** With `replacing`, the new token starts from that one's name, libraries and limits. */
export function IssueToken({ username, replacing }: { username: string; replacing?: Token }): ReactNode {
  const reveal = useReveal();
  const viewer = useViewer();
  const [picked, setPicked] = useState<string[]>([]);
  async function issue({ name, scope, expiry = 'keep' }: Record<string, string>): Promise<void> {
    if (picked.length === 0) throw new ApiError('Pick at least one library.');
    const made = callApi<NewToken>('POST', userApi(username, '/tokens'), {
      name,
      scopes: [scope],
      allowed_libraries: picked,
      allowed_tools: replacing?.allowed_tools,
      allowed_networks: replacing?.allowed_networks,
      expires_at: expiryTime(expiry, undefined),
    });
    await reveal(made.then(revealedToken));
  }
  const picker = ({ libraries }: Holdings): ReactNode => {
    const lost = picked.filter((uid) => !libraries.some((library) => library.uid === uid));
    const options = [
      ...libraries.map(({ uid, name, may_connect }) => ({
        value: uid,
        label: name,
        barred: !may_connect,
        hint: may_connect
          ? undefined
          : 'They are a reader, and its owner does not let readers connect agents.',
      })),
      ...lost.map((uid) => ({ value: uid, label: 'A library that they no longer have', hint: 'Untick it.' })),
    ];
    return <Picker label="libraries" options={options} picked={picked} onChange={setPicked} />;
  };
  return (
    <FormDialog
      button={replacing ? 'Issue a new one' : 'Issue a token'}
      of={replacing && `in place of ${replacing.name}`}
      title={`Issue a token to ${username}`}
      about={`It is theirs, and their list of tokens shows that you issued it.${replacing ? ' Only they can extend the old one, which works until it expires.' : ''}`}
      fields={['name']}
      submit="Generate token"
      onOpen={() => setPicked(replacing?.allowed_libraries ?? [])}
      onSubmit={issue}
    >
      <Field label="Name" name="name" defaultValue={replacing?.name} />
      <SelectField
        label="Access"
        name="scope"
        defaultValue={replacing?.scopes.includes('write') ? 'write' : 'read'}
        options={[
          ['read', 'Read only'],
          ['write', 'Read and write'],
        ]}
      />
      <SelectField
        label="Expires"
        name="expiry"
        options={expiryOptions(viewer, false).filter(([value]) => value !== 'date')}
        defaultValue={proposedExpiry(viewer, false)}
      />
      <Loaded path={userApi(username, '/holdings')}>{picker}</Loaded>
    </FormDialog>
  );
}
