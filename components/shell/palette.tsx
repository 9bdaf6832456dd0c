'use client';

import { useQuery } from '@tanstack/react-query';
import { CompassIcon } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useEffect, useEffectEvent, useId, useState, type KeyboardEvent, type ReactNode } from 'react';
import { Dialog } from '@/components/ui/dialog';
import { CONTROL } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Badge, Failure } from '@/components/ui/status';
import { useSettled } from '@/components/ui/use-settled';
import { closestFirst, findPages, findThings, type Destination } from './destinations';
import { useViewer } from './viewer';

function Finder({ onGo }: { onGo(href: string): void }): ReactNode {
  const { scopes } = useViewer();
  const id = useId();
  const [typed, setTyped] = useState('');
  const [place, setPlace] = useState(0);
  // Enter may be pressed before the answer has come.
  const [entered, setEntered] = useState(false);
  const q = typed.trim();
  const settled = useSettled(q);
  const { data, error } = useQuery({
    queryKey: ['palette', settled],
    queryFn: () => findThings(settled, scopes),
    enabled: settled !== '',
  });
  const waiting = q !== '' && (q !== settled || (!data && !error));
  const found = closestFirst([...findPages(q, scopes), ...(q === settled ? (data ?? []) : [])], q);
  const active = Math.min(place, found.length - 1);
  const target = entered && !waiting ? found[active]?.href : undefined;
  const go = useEffectEvent(onGo);
  useEffect(() => {
    if (target) go(target);
  }, [target]);
  useEffect(() => {
    document.getElementById(`${id}${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.nativeEvent.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && found.length > 0) setPlace((active + step + found.length) % found.length);
    if (event.key === 'Enter') setEntered(true);
    if (step) event.preventDefault();
  }
  const option = ({ kind, name, about, href }: Destination, index: number): ReactNode => (
    <li
      key={href}
      id={`${id}${index}`}
      role="option"
      aria-selected={index === active}
      onClick={() => onGo(href)}
      className="flex cursor-pointer items-center gap-2 rounded-md px-2 py-1.5 hover:bg-hover aria-selected:bg-accent-soft"
    >
      <span className="grow">
        <bdi className="font-medium">{name}</bdi> <bdi className="text-muted">{about}</bdi>
      </span>
      <span className="shrink-0">
        <Badge>{kind}</Badge>
      </span>
    </li>
  );
  return (
    <>
      <input
        role="combobox"
        aria-label="Name"
        aria-expanded={found.length > 0}
        aria-controls={id}
        aria-autocomplete="list"
        aria-activedescendant={active < 0 ? undefined : `${id}${active}`}
        autoComplete="off"
        maxLength={200}
        className={CONTROL}
        value={typed}
        onKeyDown={onKeyDown}
        onChange={(event) => {
          setTyped(event.target.value);
          setPlace(0);
          setEntered(false);
        }}
      />
      <ul id={id} role="listbox" aria-label="Places" className="max-h-[50vh] overflow-y-auto empty:hidden">
        {found.map(option)}
      </ul>
      <Failure error={error} />
      <p role="status" className="text-xs text-muted">
        {waiting
          ? 'Searching…'
          : found.length === 0
            ? 'Nothing that you may see has that name.'
            : `${count(found.length, 'place')}. Choose with the arrow keys, and press Enter.`}
      </p>
    </>
  );
}

/** Jumps to anything by its name. Ctrl+K or ⌘K opens it. */
export function Palette({ onNavigate }: { onNavigate(): void }): ReactNode {
  const router = useRouter();
  const admin = useViewer().scopes.includes('admin');
  const [open, setOpen] = useState(false);
  useEffect(() => {
    function onKeyDown(event: globalThis.KeyboardEvent): void {
      if (
        !(event.ctrlKey || event.metaKey) ||
        event.shiftKey ||
        event.altKey ||
        event.key.toLowerCase() !== 'k'
      )
        return;
      event.preventDefault();
      // Leaving the page would throw away what another dialog holds.
      if (!document.querySelector('[role=dialog]')) setOpen(true);
    }
    window.addEventListener('keydown', onKeyDown);
    return () => window.removeEventListener('keydown', onKeyDown);
  }, []);
  function go(href: string): void {
    setOpen(false);
    onNavigate();
    router.push(href);
  }
  return (
    <>
      <button
        type="button"
        aria-keyshortcuts="Control+K Meta+K"
        onClick={() => setOpen(true)}
        className="flex h-8 items-center gap-2 rounded-md border border-edge bg-page px-2 text-muted hover:text-ink"
      >
        <CompassIcon /> Jump to…{' '}
        <kbd aria-hidden className="ms-auto font-sans text-xs max-md:hidden">
          Ctrl K
        </kbd>
      </button>
      {open && (
        <Dialog
          wide
          title="Jump to"
          about={`Type the name of a library, a team, a token${admin ? ', a user' : ''} or a page.`}
          onClose={() => setOpen(false)}
        >
          <Finder onGo={go} />
        </Dialog>
      )}
    </>
  );
}
