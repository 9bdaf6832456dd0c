import type { Principal } from '@/lib/access/rights/principal';
import { loadSettings } from '@/lib/platform/config/settings';
import type { Intent } from '@/lib/platform/db/open-database';
import { operatorPrincipal } from '@/lib/access/rights/operator';
import { openRuntime } from '@/lib/server/start/open-runtime';

/** Runs a command on the database itself, whether or not a server is using it. */
export async function withDatabase(
  work: (operator: Principal) => Promise<unknown>,
  intent: Intent = 'use',
): Promise<void> {
  const { close } = await openRuntime(loadSettings(process.env), intent);
  try {
    await work(operatorPrincipal());
  } finally {
    await close();
  }
}
