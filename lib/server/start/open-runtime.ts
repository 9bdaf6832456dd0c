import { PrismaPg } from '@prisma/adapter-pg';
import type { Settings } from '@/lib/config/settings';
import { deriveKeys } from '@/lib/crypto/keys';
import { WRONG_KEY } from '@/lib/crypto/root-secret';
import { createPool } from '@/lib/db/connection';
import type { EmbeddedDatabase } from '@/lib/db/embedded/embedded-database';
import { ENCRYPTION_BEGUN, FINGERPRINT, readFact, writeFactOnce } from '@/lib/db/facts';
import { PrismaClient } from '@/lib/db/generated/client';
import { migrate } from '@/lib/db/migrate';
import { StartupError } from '@/lib/errors/startup-error';
import { ensureSigningKey } from '@/lib/signing-keys/signing-keys';
import { log } from './log';
import { openDatabase, rootSecretFor } from './open-database';
import { setRuntime } from './runtime';

export interface OpenRuntime {
  embedded?: EmbeddedDatabase;
  close(): Promise<void>;
}

/** Starts or reaches the database, checks the root key, migrates, and makes `runtime()` available. */
export async function openRuntime(settings: Settings): Promise<OpenRuntime> {
  log().level = settings.logLevel;
  const closers: (() => Promise<void>)[] = [];
  const close = async (): Promise<void> => {
    for (let closer; (closer = closers.pop());) await closer();
  };

  try {
    const { access, embedded, close: closeDatabase } = await openDatabase(settings);
    closers.push(closeDatabase);
    const pool = createPool(access, 12);
    const lookupPool = createPool(access, 4, '-c plan_cache_mode=force_generic_plan -c enable_seqscan=off');
    closers.push(
      () => pool.end(),
      () => lookupPool.end(),
    );

    const known = await readFact(pool, FINGERPRINT);
    const keys = deriveKeys(rootSecretFor(settings, known !== undefined));
    if (known && known !== keys.fingerprint) throw new StartupError(WRONG_KEY, 2);
    await migrate(pool);
    // Another instance, started at the same moment, may have claimed the database with another key.
    if ((await writeFactOnce(pool, FINGERPRINT, keys.fingerprint)) !== keys.fingerprint)
      throw new StartupError(WRONG_KEY, 2);

    const prisma = new PrismaClient({ adapter: new PrismaPg(pool), errorFormat: 'minimal' });
    closers.push(() => prisma.$disconnect());
    if (settings.encryptContent) await writeFactOnce(pool, ENCRYPTION_BEGUN, 'yes');
    const encrypts = (await readFact(pool, ENCRYPTION_BEGUN)) !== undefined;
    setRuntime({ settings, keys, encrypts, prisma, pool, lookupPool });
    await ensureSigningKey();
    return { embedded, close };
  } catch (error) {
    await close();
    throw error;
  }
}
