import { randomBytes } from 'node:crypto';

import pLimit from 'p-limit';
import { addressGroup } from '@/lib/platform/config/network';
import { Problem } from '@/lib/platform/errors/problem';
import { processWide } from '@/lib/platform/runtime/process-wide';

// Held at 0.44: the binary that comes with 0.45 crashes Node 20, so installing it would need a C++ compiler.
const { default: argon2 } = await import(/* turbopackIgnore: true */ 'argon2');

/**
 * One of OWASP's settings for argon2id: 46 MiB, one pass, one lane. With its smaller ones, which are under 32 MiB,
 * glibc would keep a block for each thread and never give it back.
 */
const COST = { type: argon2.argon2id, memoryCost: 47_104, timeCost: 1, parallelism: 1 } as const;
const MAX_WAITING = 200;
const MAX_WAITING_PER_ADDRESS = 150;

// One at a time leaves the other cores, and Node's thread pool, to the requests that need no password.
const turns = processWide('password-turns', () => pLimit(1));
const decoyHash = processWide('password-decoy', () => argon2.hash(randomBytes(16), COST));

const tooManyWaiting = (): Problem =>
  new Problem('RATE_LIMITED', 'Too many sign-ins are waiting. Try again shortly.');

function inPasswordTurn<T>(work: () => Promise<T>): Promise<T> {
  if (turns().pendingCount >= MAX_WAITING) throw tooManyWaiting();
  return turns()(work);
}

const addressTurns = processWide('address-turns', () => new Map<string, ReturnType<typeof pLimit>>());

/** An address has one place in the queue at a time, so that its burst delays nobody else's sign-in. */
export async function inAddressTurn<T>(address: string, work: () => Promise<T>): Promise<T> {
  const group = addressGroup(address);
  const own = addressTurns().get(group) ?? pLimit(1);
  if (own.pendingCount >= MAX_WAITING_PER_ADDRESS) throw tooManyWaiting();
  addressTurns().set(group, own);
  try {
    return await own(() => inPasswordTurn(work));
  } finally {
    if (own.pendingCount === 0 && own.activeCount <= 1) addressTurns().delete(group);
  }
}

/** Normalised, so that the same password matches whichever keyboard composed its accents. */
export function hashPassword(password: string): Promise<string> {
  return inPasswordTurn(() => argon2.hash(password.normalize('NFKC'), COST));
}

/** Takes as long with no hash as with one, so that time does not tell which usernames exist. */
export async function verifyPassword(hash: string | null | undefined, password: string): Promise<boolean> {
  const decoy = await decoyHash();
  return (await argon2.verify(hash ?? decoy, password.normalize('NFKC'))) && Boolean(hash);
}
