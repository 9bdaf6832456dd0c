// The rules of docs/architecture.md. A wing may import only those before it in this list.
const WINGS = ['platform', 'access', 'knowledge', 'accounts', 'oversight', 'server'];

export default {
  forbidden: [
    ...WINGS.slice(0, -1).map((wing, index) => ({
      name: `${wing}-imports-no-later-wing`,
      severity: 'error',
      from: { path: `^lib/${wing}/` },
      to: { path: `^lib/(${WINGS.slice(index + 1).join('|')})/` },
    })),
    {
      name: 'lib-imports-only-lib',
      severity: 'error',
      from: { path: '^lib/' },
      to: { path: '^(app|bench|cli|components|e2e|scripts|test)/' },
    },
    {
      name: 'lib-file-is-in-a-folder-of-a-wing',
      severity: 'error',
      from: {},
      to: { path: '^lib/', pathNot: `^lib/(${WINGS.join('|')})/[^/]+/[^/]+$` },
    },
    {
      name: 'no-ring-of-folders',
      severity: 'error',
      scope: 'folder',
      from: { path: '^lib/' },
      to: { circular: true },
    },
    { name: 'no-ring-of-files', severity: 'error', from: { path: '^lib/' }, to: { circular: true } },
  ],
  options: {
    // Importing a type ties two folders together too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    exclude: { path: ['node_modules', '^lib/platform/generated/', '\\.test\\.ts$'] },
  },
};
