import { addressGroup } from '@/lib/platform/config/network';
import { db } from '@/lib/platform/db/transaction';
import type { ProblemOptions } from '@/lib/platform/errors/problem';
import type { Prisma } from '@/lib/platform/generated/client';
import { metrics } from '@/lib/platform/runtime/metrics';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { allowance } from './allowance';

const MAX_WAITING = 2000;
const MAX_ROWS = 100_000;

const state = processWide('refusals', () => ({
  waiting: [] as Prisma.RefusalCreateManyInput[],
  mayRecord: allowance(600),
  flushed: Promise.resolve(),
}));

/** One credential or address has an allowance, so that its flood cannot push out everyone else's refusals. */
export function noteRefusal(
  request: { id: string; method: string; pattern: string; address: string },
  { reason, credential }: NonNullable<ProblemOptions['refusal']>,
): void {
  const { waiting, mayRecord } = state();
  metrics().authFailures.inc({ reason });
  if (waiting.length >= MAX_WAITING || !mayRecord(credential?.id ?? addressGroup(request.address)))
    return metrics().unrecorded.inc();
  waiting.push({
    requestId: request.id,
    at: new Date(),
    reason,
    method: request.method,
    route: request.pattern,
    address: request.address,
    userId: credential?.userId,
    credentialKind: credential?.kind,
    credentialId: credential?.id,
    credentialName: credential?.name,
    secretRef: credential?.secretRef,
  });
}

async function writeRefusals(): Promise<void> {
  const data = state().waiting.splice(0);
  if (data.length === 0) return;
  try {
    await db().refusal.createMany({ data, skipDuplicates: true });
    await db().$executeRaw`DELETE FROM refusal WHERE seq <= (SELECT max(seq) FROM refusal) - ${MAX_ROWS}`;
  } catch {
    metrics().unrecorded.inc(data.length);
  }
}

/** Resolves once every refusal noted so far is stored or given up on. */
export function flushRefusals(): Promise<void> {
  return (state().flushed = state().flushed.then(writeRefusals));
}
