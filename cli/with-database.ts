import type { Principal } from '@/lib/access/rights/principal';
import { loadSettings } from '@/lib/platform/config/settings';
import { operatorPrincipal } from '@/lib/access/rights/operator';
import { openRuntime } from '@/lib/server/start/open-runtime';

/** Runs a command on the database itself, whether or not a server is using it. */
export async function withDatabase(work: (operator: Principal) => Promise<unknown>): Promise<void> {
  const { close } = await openRuntime(loadSettings(process.env));
  try {
    await work(operatorPrincipal());
  } finally {
    await close();
  }
}
