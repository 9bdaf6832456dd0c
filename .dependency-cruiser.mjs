// The rules of docs/architecture.md. A wing may import only those before it in this list.
const WINGS = ['platform', 'reading', 'index', 'access', 'knowledge', 'accounts', 'oversight', 'server'];

/** All that other code may import from these two wings. */
const ENTRY_FILES = {
  reading: 'files/(extract|chunker|reader-version)|blocks/document|text/decode-text|pictures/ocr-languages',
  index: 'entry/[^/]+',
};

const UNIT_TEST = '\\.test\\.ts$';

export default {
  forbidden: [
    ...WINGS.slice(0, -1).map((wing, index) => ({
      name: `${wing}-imports-no-later-wing`,
      severity: 'error',
      from: { path: `^lib/${wing}/` },
      to: { path: `^lib/(${WINGS.slice(index + 1).join('|')})/` },
    })),
    ...Object.entries(ENTRY_FILES).map(([wing, files]) => ({
      name: `${wing}-is-used-through-its-entry-files`,
      severity: 'error',
      from: { pathNot: [`^lib/${wing}/`, UNIT_TEST] },
      to: { path: `^lib/${wing}/`, pathNot: `^lib/${wing}/(${files})\\.ts$` },
    })),
    {
      name: 'reading-has-no-database-and-no-key',
      severity: 'error',
      from: { path: '^lib/reading/', pathNot: UNIT_TEST },
      to: { path: '^lib/platform/(db|crypto|embedded-postgres|runtime)/', reachable: true },
    },
    {
      name: 'index-knows-no-file',
      severity: 'error',
      from: { path: '^lib/index/' },
      to: { path: '^lib/reading/' },
    },
    {
      name: 'lib-imports-only-lib',
      severity: 'error',
      from: { path: '^lib/', pathNot: UNIT_TEST },
      to: { pathNot: '^lib/|node_modules/|^package\\.json$', dependencyTypesNot: ['core'] },
    },
    {
      name: 'lib-file-is-in-a-folder-of-a-wing',
      severity: 'error',
      module: { path: `^lib/(?!(${WINGS.join('|')})/[^/]+/[^/]+$)`, numberOfDependentsLessThan: 100 },
      from: {},
    },
    { name: 'nothing-imports-a-test', severity: 'error', from: {}, to: { path: UNIT_TEST } },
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
    doNotFollow: { path: 'node_modules|^test/' },
    exclude: { path: '^lib/platform/generated/' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
