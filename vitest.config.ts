import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const onServer = { globalSetup: 'test/support/global-setup.ts', testTimeout: 180_000, hookTimeout: 180_000 };

/** The tests of isolation, revocation and jobs again, through PgBouncer's transaction mode to PostgreSQL 15. */
const pooled: TestProjectInlineConfiguration = {
  extends: true,
  test: {
    name: 'pooled',
    include: [
      'test/guarantees/{isolation,instances,upgrade}.test.ts',
      'test/knowledge/{ingest,job-faults,small-jobs}.test.ts',
      'test/access/late-bodies.test.ts',
    ],
    ...onServer,
    globalSetup: 'test/interop/pooled-setup.ts',
    testTimeout: 600_000,
  },
};

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    maxWorkers: 4,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{lib,cli,components}/**/*.test.ts', 'test/project/*.test.ts'],
          testTimeout: 60_000,
        },
      },
      {
        extends: true,
        test: {
          name: 'api',
          include: ['test/{platform,access,knowledge,accounts,oversight,server,cli}/*.test.ts'],
          ...onServer,
        },
      },
      {
        extends: true,
        test: {
          name: 'guarantees',
          include: ['test/guarantees/*.test.ts'],
          ...onServer,
          testTimeout: process.env.SOAK ? 3_600_000 : 600_000,
        },
      },
      {
        extends: true,
        test: { name: 'interop', include: ['test/interop/*.test.ts'], ...onServer, testTimeout: 1_800_000 },
      },
      // Only `npm run test:interop` has the programs. Without them, naming one of these files runs it once, directly.
      ...(process.env.PGBOUNCER_PATH && process.env.POSTGRES_15_PATH ? [pooled] : []),
      {
        extends: true,
        test: {
          name: 'install',
          include: ['test/install/*.test.ts'],
          testTimeout: 1_800_000,
          hookTimeout: 900_000,
        },
      },
      { extends: true, test: { name: 'store', include: ['test/store/*.test.ts'], ...onServer } },
      { extends: true, test: { name: 'scan', include: ['test/scan/*.test.ts'], testTimeout: 120_000 } },
    ],
  },
});
