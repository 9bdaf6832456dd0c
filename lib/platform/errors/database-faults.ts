/** The codes and messages along an error's chain of causes, through Prisma's wrapping. */
function symptoms(error: unknown, depth = 0): string[] {
  if (typeof error !== 'object' || error === null || depth > 4) return [];
  const { code, originalCode, kind, message, cause, meta } = error as Record<string, unknown>;
  const wrapped = (meta as { driverAdapterError?: unknown } | undefined)?.driverAdapterError;
  return [code, originalCode, kind, message]
    .filter((each) => typeof each === 'string')
    .concat(symptoms(cause ?? wrapped, depth + 1));
}

// SQLSTATE classes 08, 53 and 57, a read-only database, socket errors, Prisma's names for the same, and pg's own uncoded errors.
const UNREACHABLE =
  /^(08...|53...|57P0.|25006|ECONN\w+|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E\w+UNREACH|P100[128]|P1017|P202[48]|P2037|DatabaseNotReachable|ConnectionClosed|SocketTimeout)$|^(Connection terminated|timeout exceeded when trying to connect|timeout expired|Query read timeout|Client has encountered a connection error|Cannot use a pool after)/;

export function isDatabaseUnreachable(error: unknown): boolean {
  return symptoms(error).some((symptom) => UNREACHABLE.test(symptom));
}

/** A lost connection, and not a full disk or memory, which the same work may well cause again. */
export function isOutage(error: unknown): boolean {
  return isDatabaseUnreachable(error) && !symptoms(error).some((symptom) => /^53[124]00$/.test(symptom));
}

export function isLockBusy(error: unknown): boolean {
  return symptoms(error).includes('55P03');
}

export function isDeadlock(error: unknown): boolean {
  return symptoms(error).some((symptom) => symptom === '40P01' || symptom === 'P2034');
}

/** The row that a write refers to was deleted a moment before. */
export function isMissingParent(error: unknown): boolean {
  return symptoms(error).some((symptom) => symptom === '23503' || symptom === 'P2003');
}

export function isDuplicate(error: unknown): boolean {
  return symptoms(error).some((symptom) => symptom === '23505' || symptom === 'P2002');
}

/** SQLSTATE class 22, and Prisma's names for it, whose messages quote the value that was refused. */
export function quotesValues(error: unknown): boolean {
  return symptoms(error).some((symptom) => /^(22...|P20(0[0567]|19|20|23))$/.test(symptom));
}
