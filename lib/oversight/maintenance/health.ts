import { z } from 'zod';
import { onReservedPool } from '@/lib/platform/db/reserved-pool';
import { logFailure } from '@/lib/platform/runtime/log';

export const healthSchema = z.object({ status: z.enum(['ok', 'degraded', 'error']) });
export type Health = z.infer<typeof healthSchema>;

const STALLED = `SELECT EXISTS (SELECT FROM queued_job WHERE run_at < now() - interval '10 minutes') AS stalled`;
const TIMEOUT_MS = 3000;

/** `degraded` means that search works, but a job has waited ten minutes for a worker. */
export async function checkHealth(): Promise<Health> {
  try {
    const rows = await onReservedPool<{ stalled: boolean }>(STALLED, [], TIMEOUT_MS);
    return { status: rows[0]?.stalled ? 'degraded' : 'ok' };
  } catch (error) {
    logFailure('the health check failed', error);
    return { status: 'error' };
  }
}
