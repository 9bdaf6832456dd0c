'use client';

import { useState, type ReactNode } from 'react';
import { Choice } from './form';
import { SearchBox } from './search-box';

const MAX_SHOWN = 100;

interface PickerOption {
  value: string;
  label: string;
  hint?: string;
  /** It can be unticked, and not ticked. */
  barred?: boolean;
}

export function toggled<T>(list: readonly T[], value: T): T[] {
  return list.includes(value) ? list.filter((each) => each !== value) : [...list, value];
}

interface PickerProps {
  /** A plural noun, such as "libraries". */
  label: string;
  options: PickerOption[];
  picked: string[];
  onChange(picked: string[]): void;
  /** What to offer for the typed text, besides the options. */
  offer?(typed: string): ReactNode;
}

/** A searchable multi-select. */
export function Picker({ label, options, picked, onChange, offer }: PickerProps): ReactNode {
  const [typed, setTyped] = useState('');
  // The order is fixed at first sight, so that a row does not jump away as it is ticked.
  const [pickedAtFirst] = useState(() => new Set(picked));
  const chosen = new Set(picked);
  const wanted = typed.trim();
  const matches = options
    .filter((option) => `${option.label} ${option.value}`.toLowerCase().includes(wanted.toLowerCase()))
    .sort((a, b) => Number(pickedAtFirst.has(b.value)) - Number(pickedAtFirst.has(a.value)));
  return (
    <div className="grid gap-2">
      <SearchBox label={`Search ${label}`} value={typed} onChange={setTyped} />
      <div className="max-h-64 overflow-y-auto rounded-md border px-3 py-1.5">
        {matches.slice(0, MAX_SHOWN).map(({ value, label: name, hint, barred }) => (
          <Choice
            key={value}
            label={name}
            hint={hint}
            disabled={barred && !chosen.has(value)}
            checked={chosen.has(value)}
            onChange={() => onChange(toggled(picked, value))}
          />
        ))}
        {matches.length === 0 && (
          <p className="py-1 text-muted">
            {options.length === 0 ? `There are no ${label} yet.` : `No ${label} match.`}
          </p>
        )}
        {matches.length > MAX_SHOWN && (
          <p className="py-1 text-muted">Search to see the other {matches.length - MAX_SHOWN}.</p>
        )}
      </div>
      <p className="text-xs text-muted">{picked.length} selected</p>
      {offer?.(wanted)}
    </div>
  );
}
