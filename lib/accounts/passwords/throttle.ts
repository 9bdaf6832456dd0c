import { RateLimiterPostgres, type RateLimiterRes } from 'rate-limiter-flexible';
import { addressGroup } from '@/lib/platform/config/network';
import { lookupKey } from '@/lib/platform/db/sealed-content';
import { retryAfter } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';

const WINDOW_MINUTES = 15;

function createLimiter(keyPrefix: string, points: number): RateLimiterPostgres {
  const store = {
    storeClient: runtime().pool,
    storeType: 'pool',
    tableName: 'sign_in_throttle',
    tableCreated: true,
  };
  return new RateLimiterPostgres({ ...store, keyPrefix, points, duration: WINDOW_MINUTES * 60 });
}

const limiters = processWide('sign-in-throttle', () => ({
  account: createLimiter('account', 10),
  address: createLimiter('address', 100),
}));

/**
 * Runs one attempt, which gives undefined if it failed. The attempt is counted before it runs and uncounted if
 * it succeeds, so attempts made at the same moment on several instances cannot pass the limit together.
 */
export async function throttled<T>(
  address: string,
  account: string | undefined,
  attempt: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const group = addressGroup(address);
  // Hashed, because people type passwords into the username box.
  const counters: [RateLimiterPostgres, string, string][] = [
    [limiters().address, lookupKey('throttle', group), 'address'],
  ];
  if (account !== undefined)
    counters.unshift([
      limiters().account,
      lookupKey('throttle', `${group} ${account}`),
      'account and address',
    ]);

  for (const [limiter, key, scope] of counters) {
    await limiter.consume(key).catch((usage: unknown) => {
      if (usage instanceof Error) throw usage;
      const detail = `Too many failed sign-ins: the limit is ${limiter.points} per ${scope} in ${WINDOW_MINUTES} minutes. Try again later.`;
      throw refuse('sign_in_throttled', { detail, headers: retryAfter(usage as RateLimiterRes) });
    });
  }
  const result = await attempt();
  if (result !== undefined) for (const [limiter, key] of counters) await limiter.reward(key);
  return result;
}
