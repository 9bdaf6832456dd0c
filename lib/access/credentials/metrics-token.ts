import { timingSafeEqual } from 'node:crypto';
import { runtime } from '@/lib/platform/runtime/runtime';
import { bearerOf, type HeaderReader } from './classify';
import { hashSecret } from './secrets';

/** It makes no principal, so it works on no other route. */
export function presentsMetricsToken(headers: HeaderReader): boolean {
  const { metricsToken } = runtime().settings;
  const sent = bearerOf(headers.get('authorization') ?? '');
  return (
    metricsToken !== undefined &&
    sent !== undefined &&
    timingSafeEqual(Buffer.from(hashSecret(sent)), Buffer.from(hashSecret(metricsToken)))
  );
}
