import type { ReactNode } from 'react';
import { Choice, Group } from '@/components/ui/form';
import { toggled } from '@/components/ui/picker';
import { TOOL_NAMES } from '@/lib/access/rights/tools';

export function ToolChoice({
  picked,
  onChange,
}: {
  picked: string[];
  onChange(picked: string[]): void;
}): ReactNode {
  return (
    <Group legend="Tools">
      <p className="text-xs text-muted">With none ticked, it may call every tool that its scopes allow.</p>
      <div className="grid sm:grid-cols-2">
        {TOOL_NAMES.map((tool) => (
          <Choice
            key={tool}
            label={<code>{tool}</code>}
            checked={picked.includes(tool)}
            onChange={() => onChange(toggled(picked, tool))}
          />
        ))}
      </div>
    </Group>
  );
}

export function Restrictions({ open, children }: { open: boolean; children: ReactNode }): ReactNode {
  return (
    <details open={open} className="rounded-md border px-3 py-2">
      <summary className="font-medium">Restrictions (optional)</summary>
      <div className="grid gap-4 pt-3">{children}</div>
    </details>
  );
}
