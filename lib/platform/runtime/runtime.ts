import type { Pool } from 'pg';
import type { Settings } from '@/lib/platform/config/settings';
import type { Keys } from '@/lib/platform/crypto/keys';
import type { PrismaClient } from '@/lib/platform/generated/client';
import { processSlot } from './process-wide';

export interface Runtime {
  settings: Settings;
  keys: Keys;
  /** Whether content is sealed. Once a database has been, it stays so, whatever the setting says later. */
  encrypts: boolean;
  prisma: PrismaClient;
  pool: Pool;
  /** Kept for credential look-ups and leases, so that long transactions cannot starve them. */
  reservedPool: Pool;
}

export const { get: runtime, set: setRuntime } = processSlot<Runtime>(
  'runtime',
  'Mnemosyne is not started. Run it with "mnemosyne serve", not "next start".',
);
