import type { ReactNode } from 'react';
import { count } from '@/components/ui/format';
import { Empty } from '@/components/ui/status';
import { TOOL_NAMES, type ToolName } from '@/lib/access/rights/tools';
import type { Calls } from '@/lib/oversight/usage/credential-use';

const HUES = [265, 295, 160, 60, 20, 220, 320, 120, 190, 90, 350];

/** A tool keeps its colour from chart to chart. Calls to other routes are grey. */
function colourOf(tool: string): string {
  const hue = HUES[TOOL_NAMES.indexOf(tool as ToolName)];
  return hue === undefined ? 'var(--color-edge)' : `oklch(0.65 0.15 ${hue})`;
}

export function CallsChart({ days, calls }: Calls): ReactNode {
  if (calls.length === 0) return <Empty title="No calls in the last 30 days" />;
  const total = (some: Calls['calls']): number => some.reduce((sum, each) => sum + each.calls, 0);
  const byDay = days.map((day) => calls.filter((each) => each.day === day));
  const busiest = Math.max(...byDay.map(total));
  const tools = [...new Set(calls.map(({ tool }) => tool))];
  return (
    <figure className="grid gap-2 rounded-lg border p-4">
      <p>
        <span className="text-lg font-semibold">{count(total(calls), 'call')}</span>{' '}
        <span className="text-muted">in 30 days, and {busiest.toLocaleString('en')} on the busiest day</span>
      </p>
      <div role="img" aria-label="Calls on each day, by tool" className="flex h-28 gap-0.5 border-b sm:gap-1">
        {byDay.map((ofDay, index) => (
          <div
            key={days[index]}
            title={[days[index], ...ofDay.map(({ tool, calls }) => `${tool}: ${calls}`)].join('\n')}
            className="flex flex-1 flex-col-reverse hover:bg-hover"
          >
            {ofDay.map(({ tool, calls }) => (
              <div
                key={tool}
                className="min-h-0.5"
                style={{ height: `${(100 * calls) / busiest}%`, background: colourOf(tool) }}
              />
            ))}
          </div>
        ))}
      </div>
      <div className="flex justify-between text-xs text-muted">
        <span>{days[0]}</span>
        <span>Today (UTC)</span>
      </div>
      <figcaption className="flex flex-wrap gap-x-4 gap-y-1 text-[0.8125rem]">
        {tools.map((tool) => (
          <span key={tool} className="flex items-center gap-1.5">
            <span className="size-2.5 rounded-sm" style={{ background: colourOf(tool) }} />
            {tool === 'rest' ? 'Other REST' : tool}{' '}
            <span className="text-muted">
              {total(calls.filter((each) => each.tool === tool)).toLocaleString('en')}
            </span>
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
