'use client';

import { useQueryClient } from '@tanstack/react-query';
import { Tabs as Radix } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import { useUrlState } from './use-url-state';

interface TabsProps {
  label: string;
  /** By name. One that is falsy is left out. */
  panels: Record<string, ReactNode>;
}

const slugOf = (name: string): string => name.toLowerCase().replace(/\W+/g, '-');

function TabSet({
  label,
  panels,
  chosen,
  onChoose,
  keep,
}: TabsProps & { chosen?: string; onChoose(slug: string): void; keep?: boolean }): ReactNode {
  const names = Object.keys(panels).filter((name) => panels[name]);
  const open = slugOf(names.find((name) => slugOf(name) === chosen) ?? names[0] ?? '');
  const [opened, setOpened] = useState([open]);
  if (!opened.includes(open)) setOpened([...opened, open]);
  return (
    <Radix.Root value={open} onValueChange={onChoose} className="grid gap-4">
      <Radix.List aria-label={label} className="flex flex-wrap gap-x-1 border-b">
        {names.map((name) => (
          <Radix.Trigger
            key={name}
            value={slugOf(name)}
            className="-mb-px border-b-2 border-transparent px-1.5 py-1.5 -outline-offset-2 sm:px-2.5 font-medium text-muted hover:text-ink data-[state=active]:border-accent data-[state=active]:text-ink"
          >
            {name}
          </Radix.Trigger>
        ))}
      </Radix.List>
      {names.map((name) => (
        <Radix.Content
          key={name}
          value={slugOf(name)}
          forceMount={(keep && opened.includes(slugOf(name))) || undefined}
          className="grid gap-6 data-[state=inactive]:hidden"
        >
          {panels[name]}
        </Radix.Content>
      ))}
    </Radix.Root>
  );
}

/** For a dialog, which has no URL. */
export function Tabs(props: TabsProps): ReactNode {
  const [chosen, setChosen] = useState<string>();
  return <TabSet {...props} chosen={chosen} onChoose={setChosen} />;
}

/** The URL holds the open tab. One that was open stays on the page, hidden, so that nothing unsaved in it is lost. */
export function PageTabs(props: TabsProps): ReactNode {
  const { values, set } = useUrlState();
  const client = useQueryClient();
  function choose(tab: string): void {
    set({ tab });
    // What a hidden tab shows may have aged.
    void client.invalidateQueries();
  }
  return <TabSet {...props} keep chosen={values.tab} onChoose={choose} />;
}
