import { processWide } from '@/lib/platform/runtime/process-wide';

type Wake = (smallFrom?: string) => void;

const slot = processWide<{ wake?: Wake }>('worker-wake', () => ({}));

export function onWake(wake: Wake): void {
  slot().wake = wake;
}

/** Saves this instance's worker the wait until it next polls. For a small job, give its submitter. */
export function wakeWorker(smallFrom?: string): void {
  slot().wake?.(smallFrom);
}
