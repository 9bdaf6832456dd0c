import { randomUUID } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import { writePendingAudit } from '@/lib/access/audit/pending-audit';
import { ensureSigningKey } from '@/lib/access/signing-keys/signing-keys';
import { CONTENT_TABLES } from '@/lib/knowledge/items/content-tables';
import type { Settings } from '@/lib/platform/config/settings';
import { WRONG_KEY } from '@/lib/platform/crypto/root-secret';
import { createPool } from '@/lib/platform/db/pool';
import { requireRowSecurity } from '@/lib/platform/db/row-security';
import {
  ENCRYPTION_BEGUN,
  FINGERPRINT,
  INSTALLATION,
  readFact,
  writeFactOnce,
} from '@/lib/platform/db/facts';
import { migrate } from '@/lib/platform/db/migrate';
import { keysFor, openDatabase, type Intent } from '@/lib/platform/db/open-database';
import type { EmbeddedDatabase } from '@/lib/platform/embedded-postgres/embedded-database';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { PrismaClient } from '@/lib/platform/generated/client';
import { log } from '@/lib/platform/runtime/log';
import { setRuntime } from '@/lib/platform/runtime/runtime';

export interface OpenRuntime {
  embedded?: EmbeddedDatabase;
  close(): Promise<void>;
}

/** Starts or reaches the database, checks the root key, migrates, and makes `runtime()` available. */
export async function openRuntime(settings: Settings, intent: Intent): Promise<OpenRuntime> {
  log().level = settings.logLevel;
  const closers: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    for (const closer of closers.splice(0).reverse()) await closer();
  };

  try {
    const { access, embedded, close: closeDatabase } = await openDatabase(settings, intent);
    closers.push(closeDatabase);
    const pool = createPool(access, 12);
    const reservedPool = createPool(access, 4, 'look-ups');
    closers.push(
      () => pool.end(),
      () => reservedPool.end(),
    );

    const keys = keysFor(settings, await readFact(pool, FINGERPRINT));
    await migrate(pool);
    await requireRowSecurity(
      pool,
      CONTENT_TABLES.map(({ name }) => name),
    );
    // Another instance, started at the same moment, may have claimed the database with another key.
    if ((await writeFactOnce(pool, FINGERPRINT, keys.fingerprint)) !== keys.fingerprint)
      throw new StartupError(WRONG_KEY, 2);
    await writeFactOnce(pool, INSTALLATION, randomUUID());

    const prisma = new PrismaClient({
      adapter: new PrismaPg(pool, { schema: access.schema }),
      errorFormat: 'minimal',
    });
    closers.push(() => prisma.$disconnect());
    if (settings.encryptContent) await writeFactOnce(pool, ENCRYPTION_BEGUN, 'yes');
    const encrypts = (await readFact(pool, ENCRYPTION_BEGUN)) !== undefined;
    setRuntime({ settings, keys, encrypts, prisma, pool, reservedPool });
    await ensureSigningKey();
    await writePendingAudit();
    return { embedded, close };
  } catch (error) {
    await close();
    throw error;
  }
}
