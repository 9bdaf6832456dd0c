import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Principal } from '@/lib/access/rights/principal';
import { retryAfter } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';

const limiter = processWide(
  'rate-limit',
  () => new RateLimiterMemory({ points: runtime().settings.rateLimitPerMinute, duration: 60 }),
);

/** The allowance is the root's, so that making sessions or children does not multiply it. */
export async function requireWithinRateLimit({ root }: Principal): Promise<void> {
  const limit = runtime().settings.rateLimitPerMinute;
  if (limit === 0) return;
  await limiter()
    .consume(`${root.kind}:${root.id}`)
    .catch((usage: RateLimiterRes) => {
      throw refuse('rate_limited', {
        detail: `This credential is over its limit of ${limit} requests a minute.`,
        headers: retryAfter(usage),
      });
    });
}
