import { CircleCheckIcon, InfoIcon, LoaderCircleIcon, TriangleAlertIcon } from 'lucide-react';
import type { ReactNode } from 'react';

const TONES = {
  plain: 'bg-panel text-muted',
  info: 'bg-accent-soft text-accent',
  good: 'bg-good-soft text-good',
  warn: 'bg-warn-soft text-warn',
  bad: 'bg-bad-soft text-bad',
};

export type Tone = keyof typeof TONES;

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <span
      className={`rounded-full border border-current/20 px-2 py-px text-xs font-medium whitespace-nowrap ${TONES[tone]}`}
    >
      {children}
    </span>
  );
}

export function Notice({ tone = 'info', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  const Symbol =
    tone === 'good' ? CircleCheckIcon : tone === 'warn' || tone === 'bad' ? TriangleAlertIcon : InfoIcon;
  return (
    <div
      role={tone === 'bad' ? 'alert' : 'status'}
      className={`flex gap-2 rounded-md border border-current/20 px-3 py-2 ${TONES[tone]}`}
    >
      <Symbol className="mt-0.5" />
      <div className="grid flex-1 gap-2">{children}</div>
    </div>
  );
}

export function Failure({ error }: { error: Error | null | undefined }): ReactNode {
  return error && <Notice tone="bad">{error.message}</Notice>;
}

/** One sentence for each of several things that failed. */
export function Faults({ label, faults }: { label: string; faults: string[] }): ReactNode {
  return (
    faults.length > 0 && (
      <Notice tone="bad">
        <ul aria-label={label} className="grid gap-1">
          {faults.map((fault, index) => (
            <li key={index}>{fault}</li>
          ))}
        </ul>
      </Notice>
    )
  );
}

export function Empty({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="grid justify-items-center gap-2 rounded-lg border border-dashed border-edge px-6 py-8 text-center">
      <p className="font-semibold">{title}</p>
      {children && <p className="max-w-md text-muted">{children}</p>}
      {action && <div className="mt-2">{action}</div>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <p role="status" className="flex items-center justify-center gap-2 rounded-lg border p-8 text-muted">
      <LoaderCircleIcon className="motion-safe:animate-spin" /> Loading…
    </p>
  );
}
