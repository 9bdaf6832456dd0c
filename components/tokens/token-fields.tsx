'use client';

import { useState, type ReactNode } from 'react';
import { LibraryChoice, ReachSentence } from '@/components/access/library-choice';
import { Restrictions, ToolChoice } from '@/components/access/tool-choice';
import { ApiError } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { Choice, Field, Group, SelectField } from '@/components/ui/form';
import { toggled } from '@/components/ui/picker';
import { Notice } from '@/components/ui/status';
import type { Scope } from '@/lib/access/rights/scopes';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import type { Token } from '@/lib/accounts/tokens/token-schemas';

export type TokenDraft = Pick<
  Token,
  'name' | 'scopes' | 'allowed_libraries' | 'all_libraries' | 'allowed_tools'
> & {
  /** A number of days, "never", "date", or "keep" when editing. */
  expiry: string;
};

const SCOPE_HINTS: Record<Scope, string> = {
  read: 'Search and read its libraries.',
  write: 'Write memories and delete items there.',
  manage: 'Your workspaces, ingest, teams, libraries, tokens and sessions.',
  admin: "Users, signing keys and everyone's teams.",
};

const EXPIRIES: [string, string][] = [
  ['never', 'Never'],
  ['7', 'In 7 days'],
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In 1 year'],
  ['date', 'On a date…'],
];

export const TOKEN_FIELDS = ['name', 'allowed_libraries', 'expires_at'];

export function expiryTime(expiry: string, date: string | undefined): string | null | undefined {
  if (expiry === 'keep') return undefined;
  if (expiry === 'never') return null;
  if (expiry !== 'date') return new Date(Date.now() + Number(expiry) * 86_400_000).toISOString();
  const end = new Date(`${date}T23:59:59`);
  if (Number.isNaN(end.getTime())) throw new ApiError('Pick a date.', 400, { expires_at: ['Pick a date.'] });
  return end.toISOString();
}

interface TokenFieldsProps {
  draft: TokenDraft;
  libraries: LibraryOption[];
  editing?: boolean;
  onChange(change: Partial<TokenDraft>): void;
}

export function TokenFields({ draft, libraries, editing, onChange }: TokenFieldsProps): ReactNode {
  const { scopes: held } = useViewer();
  const [restricted] = useState(draft.allowed_tools.length > 0);
  const limited = draft.all_libraries || draft.allowed_libraries.length + draft.allowed_tools.length > 0;
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field
          label="Name"
          name="name"
          value={draft.name}
          onChange={(event) => onChange({ name: event.target.value })}
          hint="Where it will be used, such as “Claude Code on my laptop”."
        />
        <SelectField
          label="Expires"
          name="expiry"
          options={editing ? [['keep', 'As it does now'], ...EXPIRIES] : EXPIRIES}
          value={draft.expiry}
          onChange={(event) => onChange({ expiry: event.target.value })}
        />
        {draft.expiry === 'date' && <Field label="Last day" name="expires_at" type="date" />}
      </div>
      <LibraryChoice libraries={libraries} grant={draft} onChange={onChange} />
      <Restrictions open={restricted}>
        <Group legend="Scopes">
          {held.map((scope) => (
            <Choice
              key={scope}
              label={scope}
              hint={SCOPE_HINTS[scope]}
              checked={draft.scopes.includes(scope)}
              onChange={() => onChange({ scopes: toggled(draft.scopes, scope) })}
            />
          ))}
        </Group>
        <ToolChoice picked={draft.allowed_tools} onChange={(allowed_tools) => onChange({ allowed_tools })} />
      </Restrictions>
      <ReachSentence noun="token" libraries={libraries} grant={draft} scopes={draft.scopes} />
      {limited && draft.scopes.includes('manage') && (
        <Notice tone="warn">
          The manage scope ignores library and tool restrictions: this token can change your whole account.
          Leave that scope off for an MCP client.
        </Notice>
      )}
    </>
  );
}
