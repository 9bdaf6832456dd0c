import { addressGroup } from '@/lib/platform/config/network';
import { db } from '@/lib/platform/db/transaction';
import type { ProblemCode, ProblemOptions, RefusedCredential } from '@/lib/platform/errors/problem';
import type { Prisma } from '@/lib/platform/generated/client';
import { logFailure } from '@/lib/platform/runtime/log';
import { metrics } from '@/lib/platform/runtime/metrics';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { allowance } from './allowance';

const MAX_WAITING = 2000;
const MAX_ROWS = 100_000;

type Row = Prisma.RefusalCreateManyInput;
type Request = { id: string; method: string; pattern: string; address: string };

const newQueue = () => ({ waiting: [] as Row[], mayRecord: allowance(600) });

// Refusals and other failures each have their own queue, allowance and table, so that neither crowds out the other.
const state = processWide('refusals', () => ({
  refusal: newQueue(),
  failed_request: newQueue(),
  flushed: Promise.resolve(),
}));
type Table = 'refusal' | 'failed_request';

/** One credential or address has an allowance, so that its flood cannot push out everyone else's rows. */
function note(
  table: Table,
  request: Request,
  reason: string,
  credential: RefusedCredential | undefined,
): void {
  const { waiting, mayRecord } = state()[table];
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
    ...(credential?.secretRef && { secretRef: credential.secretRef }),
  });
}

export function noteRefusal(
  request: Request,
  { reason, credential }: NonNullable<ProblemOptions['refusal']>,
): void {
  metrics().authFailures.inc({ reason });
  note('refusal', request, reason, credential);
}

/** For an error that was not about access. Only its code is kept, since its message may quote what was sent. */
export function noteFailure(
  request: Request,
  code: ProblemCode,
  credential: RefusedCredential | undefined,
): void {
  note('failed_request', request, code, credential);
}

async function writeRefusals(): Promise<void> {
  for (const table of ['refusal', 'failed_request'] as const) {
    const rows = { data: state()[table].waiting.splice(0), skipDuplicates: true };
    if (rows.data.length === 0) continue;
    try {
      await (table === 'refusal' ? db().refusal.createMany(rows) : db().failedRequest.createMany(rows));
      await db().$executeRawUnsafe(
        `DELETE FROM ${table} WHERE seq <= (SELECT max(seq) FROM ${table}) - ${MAX_ROWS}`,
      );
    } catch (error) {
      metrics().unrecorded.inc(rows.data.length);
      logFailure('refusals were not recorded', error);
    }
  }
}

/** Resolves once every refusal noted so far is stored or given up on. */
export function flushRefusals(): Promise<void> {
  return (state().flushed = state().flushed.then(writeRefusals));
}
