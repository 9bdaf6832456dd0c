import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';

const onServer = { globalSetup: 'test/support/global-setup.ts', testTimeout: 180_000, hookTimeout: 180_000 };

const BY_WING = 'test/{platform,access,knowledge,accounts,oversight,server,cli}/*.test.ts';
const ISOLATION = 'test/guarantees/isolation.test.ts';

/** Files that start many servers, or wait for a real time-out. `npm test` leaves them to `npm run test:full`. */
const SLOW = [
  'test/platform/{data-folder,hosted}.test.ts',
  'test/knowledge/{embeddings-api,job-faults,model-download,originals,reading}.test.ts',
  'test/accounts/{joining,oauth-documents,scim,second-factor,single-sign-on}.test.ts',
  'test/oversight/refusals.test.ts',
  'test/server/serve.test.ts',
  'test/cli/{env-file,mcp,sync}.test.ts',
];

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
    // One more than two cores can run, since a test often waits.
    maxWorkers: 3,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{lib,cli,components}/**/*.test.ts', 'test/{reading,project}/*.test.ts'],
          testTimeout: 60_000,
        },
      },
      { extends: true, test: { name: 'quick', include: [BY_WING, ISOLATION], exclude: SLOW, ...onServer } },
      {
        extends: true,
        test: {
          name: 'full',
          include: [...SLOW, 'test/guarantees/*.test.ts'],
          exclude: [ISOLATION],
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
