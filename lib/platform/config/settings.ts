import { isIP } from 'node:net';
import { resolve } from 'node:path';
import envPaths from 'env-paths';
import { z } from 'zod';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { loadAttributionSettings, type AttributionSettings } from './attribution-settings';
import { loadEmbeddingSettings, type EmbeddingSettings } from './embedding-settings';
import { MIB } from './limits';
import { isLoopbackHost, parseAddressRange, type AddressRange } from './network';
import type { SecretSetting } from './setting-names';
import {
  listOf,
  oneOf,
  parseSetting,
  readSecret,
  settingReader,
  wholeNumber,
  type Environment,
} from './setting-readers';
import { loadSsoSettings, type SsoSettings } from './sso-settings';

export interface Settings {
  host: string;
  port: number;
  /** An origin, with no trailing slash. */
  publicUrl: string;
  /** The public URL and, on loopback, its other spellings. */
  ownOrigins: string[];
  allowedOrigins: string[];
  /** Undefined if the operator has not said. */
  trustedProxies?: AddressRange[];
  dataDir: string;
  databaseUrl?: string;
  /** DATABASE_URL leads through a pooler in transaction mode. */
  pooled: boolean;
  /** `web` runs no jobs, and `worker` serves only health and metrics. */
  role: 'all' | 'web' | 'worker';
  /** Requests with no credential act as the local user. */
  openMode: boolean;
  sessionHours: number;
  /** The longest life that a new or edited token may have. */
  maxTokenDays?: number;
  rateLimitPerMinute: number;
  adminPasswordHash?: string;
  /** Whom the sign-in page says to ask for a new password. */
  helpContact?: string;
  keyFile?: string;
  mnemonic?: { phrase: string; passphrase: string };
  encryptContent: boolean;
  keepOriginals: boolean;
  /** The most that this instance keeps of the search index in memory. */
  indexCacheBytes: number;
  embeddings: EmbeddingSettings;
  /** Tesseract's codes. With none, OCR is off. */
  ocrLanguages: string[];
  attribution: AttributionSettings;
  /** Schemes other than http and https that an OAuth client may return to. */
  appSchemes: string[];
  /** How long a refresh token still works after its first use. */
  refreshGraceSeconds: number;
  requireSecondFactor: 'off' | 'admins' | 'everyone';
  sso?: SsoSettings;
  /** After this long with no single sign-on, the tokens and connections of a user whom SCIM does not manage pause. */
  recheckDays: number;
  scimToken?: string;
  metricsToken?: string;
  logLevel: string;
}

const origin = z
  .string()
  .refine(
    (text) => /^https?:\/\/[^/?#@*]+\/?$/i.test(text) && URL.canParse(text),
    'must be an http or https origin with no path, such as https://kb.example.com',
  )
  .transform((text) => new URL(text).origin);
const callerOrigin = z.union(
  [
    origin,
    z
      .string()
      .toLowerCase()
      .regex(/^(chrome|moz|ms-browser|safari-web)-extension:\/\/[a-z0-9][\w.-]*\/?$/)
      .transform((text) => text.replace(/\/$/, '')),
  ],
  "must list origins with no path, such as https://app.example.com, or a browser extension's, such as chrome-extension://abcdefgh",
);
const host = z
  .string()
  .refine(
    (text) =>
      isIP(text) !== 0 || (/^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$/i.test(text) && URL.canParse(`http://${text}`)),
    'must be an IP address or a host name',
  );
const addressRange = z
  .string()
  .transform(parseAddressRange)
  .pipe(z.custom<AddressRange>(Boolean, 'must list IP addresses or CIDR ranges, or be none'));
const amountUpTo = (max: number): z.ZodType<number, string> =>
  z
    .string()
    .transform(Number)
    .refine((value) => value > 0 && value <= max, `must be a number above 0 and at most ${max}`);

const MIN_TOKEN_CHARS = 32;
const chosenToken = z
  .string()
  .min(
    MIN_TOKEN_CHARS,
    `must have at least ${MIN_TOKEN_CHARS} characters. Make one with "openssl rand -hex 32"`,
  );

const appScheme = z
  .string()
  .toLowerCase()
  .regex(
    /^(?!(javascript|vbscript|data|file|blob|about|https?)$)[a-z][a-z0-9+.-]*$/,
    'must list the URL schemes of apps, such as cursor',
  );
const ocrLanguages = z
  .string()
  .toLowerCase()
  .regex(
    /^(off|none|(?!.*\boff\b)[a-z]{3}(_[a-z]+)*([\s,+]+[a-z]{3}(_[a-z]+)*)*)$/,
    "must be off, or list Tesseract's language codes, such as eng,deu,chi_sim",
  )
  .transform((text) => (/^(off|none)$/.test(text) ? [] : [...new Set([...text.split(/[\s,+]+/), 'eng'])]))
  .default(['eng']);
const passwordHash = z
  .string()
  .regex(/^\$argon2id\$v=19\$[\w=,]+\$[\w+/]+\$[\w+/]+$/, 'must be the output of "mnemosyne hash-password"');

function defaultPublicUrl(address: string, port: number): string {
  const name = address === '0.0.0.0' || address === '::' ? 'localhost' : address;
  return new URL(`http://${isIP(name) === 6 ? `[${name}]` : name}:${port}`).origin;
}

function spellings(publicUrl: string): string[] {
  const url = new URL(publicUrl);
  if (!isLoopbackHost(url.hostname)) return [publicUrl];
  const aliases = ['localhost', '127.0.0.1', '[::1]'].map((name) => publicUrl.replace(url.hostname, name));
  return [...new Set([publicUrl, ...aliases])];
}

export function loadSettings(env: Environment, flags: { host?: string; port?: string } = {}): Settings {
  const read = settingReader(env);
  const secret = <T>(name: SecretSetting, schema: z.ZodType<T>): T | undefined =>
    parseSetting(name, readSecret(env, name), schema.optional());

  const address =
    flags.host === undefined
      ? read('HOST', host.default('127.0.0.1'))
      : parseSetting('--host', flags.host, host);
  const port = parseSetting(
    flags.port === undefined ? 'PORT' : '--port',
    flags.port ?? env.PORT,
    wholeNumber(1, 65535).default(3000),
  );
  const publicUrl = read('PUBLIC_URL', origin.optional()) ?? defaultPublicUrl(address, port);
  const [keyFile, phrase, passphrase] = [
    read('KEY_FILE', z.string().optional()),
    readSecret(env, 'MNEMOSYNE_MNEMONIC'),
    readSecret(env, 'MNEMOSYNE_MNEMONIC_PASSPHRASE'),
  ];
  if (keyFile && phrase)
    throw new StartupError(
      'MNEMOSYNE_KEY_FILE and MNEMOSYNE_MNEMONIC are both set. There is one root key, so set only one.',
      2,
    );
  if (passphrase && !phrase)
    throw new StartupError('MNEMOSYNE_MNEMONIC_PASSPHRASE needs MNEMOSYNE_MNEMONIC.', 2);

  const databaseUrl = secret(
    'DATABASE_URL',
    z.string().regex(/^postgres(ql)?:\/\//, 'must be a postgresql:// URL'),
  );
  const role = read('ROLE', oneOf('all', 'web', 'worker').default('all'));
  if (role !== 'all' && !databaseUrl)
    throw new StartupError(
      `MNEMOSYNE_ROLE is ${role}, which needs DATABASE_URL: the embedded database serves one instance only.`,
      2,
    );

  return {
    host: address,
    port,
    publicUrl,
    ownOrigins: spellings(publicUrl),
    allowedOrigins: read('ALLOWED_ORIGINS', listOf(callerOrigin)),
    trustedProxies: read(
      'TRUSTED_PROXIES',
      z
        .string()
        .toLowerCase()
        .transform((text) => (text === 'none' ? '' : text))
        .pipe(listOf(addressRange) as z.ZodType<AddressRange[], string>)
        .optional(),
    ),
    dataDir: resolve(read('DATA_DIR', z.string().default(envPaths('mnemosyne', { suffix: '' }).data))),
    databaseUrl,
    pooled:
      read('DATABASE_POOLER', oneOf('none', 'session', 'transaction').default('none')) === 'transaction',
    role,
    openMode: read('AUTH', oneOf('on', 'off').default('on')) === 'off',
    sessionHours: read('SESSION_HOURS', amountUpTo(720).default(8)),
    maxTokenDays: read('MAX_TOKEN_DAYS', wholeNumber(1, 36_500).optional()),
    rateLimitPerMinute: read('RATE_LIMIT', wholeNumber(0, 1e9).default(6000)),
    adminPasswordHash: secret('MNEMOSYNE_ADMIN_PASSWORD_HASH', passwordHash),
    helpContact: read('HELP_CONTACT', z.string().max(200, 'must be at most 200 characters').optional()),
    keyFile,
    mnemonic: phrase ? { phrase, passphrase: passphrase ?? '' } : undefined,
    encryptContent: read('ENCRYPT_CONTENT', z.stringbool('must be true or false').default(false)),
    keepOriginals: read('KEEP_ORIGINALS', z.stringbool('must be true or false').default(true)),
    indexCacheBytes: read('INDEX_CACHE_MIB', wholeNumber(1, 1_000_000).default(160)) * MIB,
    embeddings: loadEmbeddingSettings(env),
    ocrLanguages: read('OCR_LANGUAGES', ocrLanguages),
    attribution: loadAttributionSettings(env),
    appSchemes: read(
      'OAUTH_APP_SCHEMES',
      listOf(appScheme, ['cursor', 'vscode', 'vscode-insiders', 'windsurf']),
    ),
    refreshGraceSeconds: read('OAUTH_REFRESH_GRACE_SECONDS', wholeNumber(0, 86_400).default(60)),
    requireSecondFactor: read('REQUIRE_SECOND_FACTOR', oneOf('off', 'admins', 'everyone').default('off')),
    sso: loadSsoSettings(env),
    recheckDays: read('OIDC_RECHECK_DAYS', amountUpTo(3650).default(30)),
    scimToken: secret('MNEMOSYNE_SCIM_TOKEN', chosenToken.regex(/^[!-~]+$/, 'must be ASCII with no spaces')),
    metricsToken: secret('MNEMOSYNE_METRICS_TOKEN', chosenToken),
    logLevel: read('LOG_LEVEL', oneOf('debug', 'info', 'warn', 'error').default('info')),
  };
}
