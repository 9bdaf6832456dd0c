import { expect, test } from 'vitest';
import { SCOPES } from '@/lib/access/rights/scopes';
import { PASSWORD } from '@/test/support/person';
import { folderForTest, ownServer } from '@/test/support/shared';
import { amount, runs } from '../support/soak';
import { here, outputOf } from './programs';

// With these a token could end itself, so a session calls them. The other routes could end a session.
const ENDS_A_TOKEN = '^/api/v1/(tokens|users/)';

test.each(['include', 'exclude'])(
  `Schemathesis finds no answer at odds with the OpenAPI document (%s ${ENDS_A_TOKEN})`,
  async (choice) => {
    const { admin } = await ownServer();
    await admin.workspace('bees', { diary: 'The hive swarmed.' });
    await admin.ok('POST', '/api/v1/users', { username: 'leaver', password: PASSWORD });
    const caller = choice === 'include' ? admin : await admin.token({ scopes: SCOPES, all_libraries: true });

    const options = {
      [`${choice}-path-regex`]: ENDS_A_TOKEN,
      'max-examples': amount(15, 100),
      // The stateful phase follows ids that the server makes up, so a seed cannot repeat it. SOAK=1 adds it.
      phases: amount('coverage,fuzzing', 'coverage,fuzzing,stateful'),
      seed: runs(0, 0).seed,
      header: `Authorization: Bearer ${caller.secret}`,
    };
    const output = await outputOf(
      here('.venv-schemathesis/bin/schemathesis'),
      [
        '--config-file',
        here('schemathesis.toml'),
        'run',
        `${admin.url}/openapi.json`,
        '--no-color',
        ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
      ],
      { cwd: folderForTest() },
    );
    console.log(output.slice(output.indexOf('SUMMARY')));
    // Had it ended its own credential, every later call would have passed as a 401.
    expect(await caller.status('GET', '/api/v1/users')).toBe(200);
  },
);
