import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from './package-root';
import { requireNoMistypedSetting, SETTING_NAMES } from './setting-names';

test.each([
  ['MNEMOSYNE_ENCRYPT_CONTENTS', 'MNEMOSYNE_ENCRYPT_CONTENT'],
  ['MNEMOSYNE_REQUIRE_SECONDFACTOR', 'MNEMOSYNE_REQUIRE_SECOND_FACTOR'],
  ['MNEMOSINE_TRUSTED_PROXIES', 'MNEMOSYNE_TRUSTED_PROXIES'],
  ['MNEMOSYNE_TRUSTED_PROXY', 'MNEMOSYNE_TRUSTED_PROXIES'],
  ['MNEMOSYNE_ENCRYPT', 'MNEMOSYNE_ENCRYPT_CONTENT'],
  ['MNEMOSYNE_REQUIRE_2FA', 'MNEMOSYNE_REQUIRE_SECOND_FACTOR'],
  ['MNEMOSYNE_OIDC_DOMAINS', 'MNEMOSYNE_OIDC_ALLOWED_DOMAINS'],
  ['mnemosyne_auth', 'MNEMOSYNE_AUTH'],
  ['MNEMOSYNE_ATUH', 'MNEMOSYNE_AUTH'],
  ['MNEMOSYNE_ALLOWED_DOMAINS', 'MNEMOSYNE_OIDC_ALLOWED_DOMAINS'],
  ['MNEMOSYNE_OIDC_CLIENT_ID_FILE', 'MNEMOSYNE_OIDC_CLIENT_ID'],
  ['MNEMOSYNE_DATABASE_URL', 'DATABASE_URL'],
  ['DATABSE_URL', 'DATABASE_URL'],
])('%s is taken for a slip of %s', (name, meant) => {
  expect(() => requireNoMistypedSetting({ [name]: 'x' })).toThrow(`If you meant ${meant},`);
});

test.each([
  'MNEMOSYNE_PORT',
  'MNEMOSYNE_PORT_3000_TCP_ADDR',
  'MNEMOSYNE_SERVICE_HOST',
  'MNEMOSYNE_SERVICE_PORT_HTTP',
  'MNEMOSYNE_DB_PORT',
  'MNEMOSYNE_OIDC_SERVICE_HOST',
  'MNEMOSYNE_HOME',
  'MNEMOSYNE_VERSION',
  'DATABASE_SSL',
  'HOST',
])('%s is left alone', (name) => {
  expect(() => requireNoMistypedSetting({ [name]: 'x' })).not.toThrow();
});

test('the manual lists every setting of the server, and no other', () => {
  const listed = new Set(
    readFileSync(join(packageRoot(), 'docs', 'settings.md'), 'utf8')
      .match(/^\|[^|]+/gm)
      .join()
      .match(/[A-Z][A-Z_]{3,}/g),
  );
  const elsewhere = ['MNEMOSYNE_URL', 'MNEMOSYNE_TOKEN'];
  const known = SETTING_NAMES.filter(
    (name) => !elsewhere.includes(name) && !SETTING_NAMES.includes(/^(.*)_FILE$/.exec(name)?.[1]),
  );
  expect([...listed].sort()).toEqual([...known, 'HF_ENDPOINT'].sort());
});
