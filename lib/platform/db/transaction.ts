import { setTimeout as sleep } from 'node:timers/promises';
import { isDeadlock, isLockBusy } from '@/lib/platform/errors/database-faults';
import type { Prisma, PrismaClient } from '@/lib/platform/generated/client';
import { runtime } from '@/lib/platform/runtime/runtime';

export type Transaction = Prisma.TransactionClient;

export function db(): PrismaClient {
  return runtime().prisma;
}

/** Deleting or merging a large library is one transaction, and may wait for an ingest. */
const LIMITS = { maxWait: 10_000, timeout: 30 * 60_000 };
const MAX_DEADLOCKS = 3;
const MAX_PAUSE_MS = 1000;

/** A lock that is taken with this timeout is waited for by `retryConflicts`, which holds no connection meanwhile. */
export const BRIEFLY = `set_config('lock_timeout', '25ms', true)`;
export const PATIENTLY = `set_config('lock_timeout', '0', true)`;

export async function retryConflicts<T>(attempt: () => Promise<T>): Promise<T> {
  for (let deadlocks = 0, pauseMs = 25; ; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (isLockBusy(error)) await sleep(pauseMs * (0.5 + Math.random()));
      else if (!isDeadlock(error) || ++deadlocks === MAX_DEADLOCKS) throw error;
    }
  }
}

/** `work` may run again after a deadlock or a busy lock, so it must change nothing outside the database. */
export function transact<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
  return retryConflicts(() => db().$transaction(work, LIMITS));
}

/** Holds a named lock, across instances, until the transaction ends. The thing named need not exist yet. */
export async function lockName(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${name}, 0))`;
}

/** As `lockName`, for a lock that may be held for minutes: those who wait for it must not use up the pool. */
export async function lockNameOrRetry(tx: Transaction, name: string): Promise<void> {
  await tx.$executeRawUnsafe(
    `SELECT ${BRIEFLY}, pg_advisory_xact_lock(hashtextextended($1, 0)), ${PATIENTLY}`,
    name,
  );
}

/** Expiry is judged by the database's clock, so it is set by that clock too. */
export async function databaseTime(tx: Transaction, plusSeconds = 0): Promise<Date> {
  const [row] = await tx.$queryRaw<
    { ms: number }[]
  >`SELECT floor(extract(epoch FROM clock_timestamp()) * 1000)::float8 AS ms`;
  if (!row) throw new Error('The database gave no time.');
  return new Date(row.ms + plusSeconds * 1000);
}

/** Runs one statement in a transaction and gives its rows. It lets a helper serve Prisma's transactions and content's alike. */
export type RunSql = <Row>(text: string, values?: unknown[]) => Promise<Row[]>;

export function sqlOf(tx: Transaction): RunSql {
  return (text, values = []) => tx.$queryRawUnsafe(text, ...values);
}
