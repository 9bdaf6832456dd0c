'use client';

import { useState, type ReactNode } from 'react';
import { LibraryChoice, ReachSentence } from '@/components/access/library-choice';
import { NetworksField } from '@/components/access/networks-field';
import { Restrictions, ToolChoice } from '@/components/access/tool-choice';
import { ApiError } from '@/components/api/call-api';
import { useViewer, type Viewer } from '@/components/shell/viewer';
import { Choice, Field, Group, SelectField } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { toggled } from '@/components/ui/picker';
import { Notice } from '@/components/ui/status';
import { Time } from '@/components/ui/time';
import { includesScope, SCOPES, type Scope } from '@/lib/access/rights/scopes';
import type { Token } from '@/lib/accounts/tokens/token-schemas';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';

export type TokenDraft = Pick<
  Token,
  'name' | 'scopes' | 'allowed_libraries' | 'all_libraries' | 'allowed_tools'
> & {
  /** A number of days, "never", "date", or "keep" to leave it to the server. */
  expiry: string;
  /** As typed. */
  networks: string;
};

const SCOPE_HINTS: Record<Scope, string> = {
  read: 'Search and read its libraries.',
  write: 'Write memories and delete items there.',
  ingest: 'Send, replace and delete documents there, without reading them.',
  manage: 'All your workspaces, documents, teams, libraries, tokens and sessions.',
  admin: "Users, signing keys and everyone's teams.",
};

export const LIFETIMES: [days: string, label: string][] = [
  ['7', 'In 7 days'],
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In 1 year'],
];
const EXPIRIES: [string, string][] = [['never', 'Never'], ...LIFETIMES, ['date', 'On a date…']];

export const TOKEN_FIELDS = ['name', 'allowed_libraries', 'expires_at', 'allowed_networks'];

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
  /** The id of the token that is being edited. */
  editing?: string;
  onChange(change: Partial<TokenDraft>): void;
}

/** Only the choices that the server would take. */
export function expiryOptions({ maxTokenDays, expiresAt }: Viewer, editing: boolean): [string, string][] {
  const maxDays = Math.min(
    maxTokenDays ?? Infinity,
    expiresAt ? (Date.parse(expiresAt) - Date.now()) / 86_400_000 : Infinity,
  );
  if (maxDays === Infinity) return editing ? [['keep', 'As it does now'], ...EXPIRIES] : EXPIRIES;
  const allowed = EXPIRIES.filter(([days]) => days === 'date' || Number(days) < maxDays);
  return [
    ['keep', editing ? `As it does now${expiresAt ? ', within the limit' : ''}` : 'As late as allowed'],
    ...allowed,
  ];
}

/** An MCP client's token is soon forgotten on some laptop, so it gets 90 days. One that runs a service is not given a day on which it breaks. */
export function proposedExpiry(viewer: Viewer, automates: boolean): string {
  const offered = expiryOptions(viewer, false).map(([value]) => value);
  const wanted = automates ? 'never' : '90';
  return offered.includes(wanted) ? wanted : 'keep';
}

function ExpiryLimit(): ReactNode {
  const { maxTokenDays, expiresAt } = useViewer();
  return (
    <>
      {maxTokenDays && `A token that is made or extended here lasts at most ${count(maxTokenDays, 'day')}. `}
      {expiresAt && (
        <>
          The token that you signed in with expires <Time at={expiresAt} />, and this one will expire no
          later.
        </>
      )}
    </>
  );
}

export function TokenFields({ draft, libraries, editing, onChange }: TokenFieldsProps): ReactNode {
  const viewer = useViewer();
  const held = SCOPES.filter((scope) => includesScope(viewer.scopes, scope));
  const [restricted] = useState(draft.allowed_tools.length > 0 || draft.networks !== '');
  const limited = draft.allowed_libraries.length + draft.allowed_tools.length > 0;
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
          options={expiryOptions(viewer, editing !== undefined)}
          hint={(viewer.maxTokenDays ?? viewer.expiresAt) && <ExpiryLimit />}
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
        <NetworksField
          of={editing ? { kind: 'token', id: editing } : undefined}
          value={draft.networks}
          onChange={(event) => onChange({ networks: event.target.value })}
        />
      </Restrictions>
      <ReachSentence noun="token" libraries={libraries} grant={draft} scopes={draft.scopes} />
      {limited && draft.scopes.includes('manage') && (
        <Notice tone="warn">
          A token that lists libraries or tools cannot have the manage scope. Untick them, or use the ingest
          scope to publish to those libraries.
        </Notice>
      )}
    </>
  );
}
