import { z } from 'zod';
import { runtime } from '@/lib/platform/runtime/runtime';

export const healthSchema = z.object({ status: z.enum(['ok', 'degraded', 'error']) });
export type Health = z.infer<typeof healthSchema>;

const STALLED = {
  text: `SELECT EXISTS (SELECT FROM queued_job WHERE run_at < now() - interval '10 minutes') AS stalled`,
  query_timeout: 3000,
};

/** `degraded` means that search works, but a job has waited ten minutes for a worker. */
export async function checkHealth(): Promise<Health> {
  try {
    const { rows } = await runtime().lookupPool.query<{ stalled: boolean }>(STALLED);
    return { status: rows[0]?.stalled ? 'degraded' : 'ok' };
  } catch {
    return { status: 'error' };
  }
}
