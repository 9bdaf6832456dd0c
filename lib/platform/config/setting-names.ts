import leven from 'leven';
import { StartupError } from '@/lib/platform/errors/startup-error';

const PREFIX = 'MNEMOSYNE_';

/** Without their prefix. A setting that is not listed here cannot be read. */
const PLAIN = [
  'AGENT_ISSUERS',
  'ALLOWED_ORIGINS',
  'ATTRIBUTION_POLICY',
  'ATTRIBUTION_POLICY_JSON',
  'AUTH',
  'DATABASE_POOLER',
  'DATA_DIR',
  'EMBEDDINGS',
  'EMBEDDING_DOCUMENT_PREFIX',
  'EMBEDDING_MODEL',
  'EMBEDDING_QUERY_PREFIX',
  'EMBEDDING_THREADS',
  'ENCRYPT_CONTENT',
  'HELP_CONTACT',
  'HOST',
  'INDEX_CACHE_MIB',
  'KEEP_ORIGINALS',
  'KEY_FILE',
  'LOG_LEVEL',
  'MAX_TOKEN_DAYS',
  'MIN_ATTRIBUTION_TIER',
  'MODELS_DIR',
  'OAUTH_APP_SCHEMES',
  'OAUTH_REFRESH_GRACE_SECONDS',
  'OCR_LANGUAGES',
  'OIDC_ALLOWED_DOMAINS',
  'OIDC_CLIENT_ID',
  'OIDC_GROUPS_CLAIM',
  'OIDC_ISSUER',
  'OIDC_RECHECK_DAYS',
  'OIDC_SCOPES',
  'PUBLIC_URL',
  'RATE_LIMIT',
  'REQUIRE_SECOND_FACTOR',
  'ROLE',
  'SESSION_HOURS',
  'TRUSTED_PROXIES',
  'URL',
  'VECTOR_CACHE_MIB',
] as const;
/** Each of these may also be given as NAME_FILE. */
const SECRET = [
  'ADMIN_PASSWORD_HASH',
  'EMBEDDING_API_KEY',
  'METRICS_TOKEN',
  'MNEMONIC',
  'MNEMONIC_PASSPHRASE',
  'OIDC_CLIENT_SECRET',
  'SCIM_TOKEN',
  'TOKEN',
] as const;

export type PlainSetting = (typeof PLAIN)[number];
export type SecretSetting = `${typeof PREFIX}${(typeof SECRET)[number]}` | 'DATABASE_URL';

export const SETTING_NAMES: string[] = [
  'PORT',
  ...PLAIN.map((name) => PREFIX + name),
  ...[...SECRET.map((name) => PREFIX + name), 'DATABASE_URL'].flatMap((name) => [name, `${name}_FILE`]),
];

/** What Kubernetes sets for each service whose name starts with ours. */
const INJECTED = /_(PORT(_\d+_(TCP|UDP|SCTP)(_[A-Z]+)?)?|SERVICE_(HOST|PORT(_\w+)?))$/;

/** Whatever follows, a name that begins with one of these words was meant to turn on a protection. */
const PROTECTION = /^MNEMOSYNE_(ENCRYPT|OIDC|REQUIRE|TRUST)/;

const sorted = (name: string): string => [...name].sort().join('');

function isNearMiss(name: string, real: string): boolean {
  if (real === 'PORT') return false;
  // Other programs' settings are all around this one, so only a slip of one letter counts.
  if (!real.startsWith(PREFIX)) return leven(name.replace(PREFIX, ''), real) <= 1;
  if ([`${real}_FILE`, real.replace(/_(OIDC|OAUTH)_/, '_')].includes(name)) return true;
  const [stem] = PROTECTION.exec(name) ?? [];
  if (stem && real.startsWith(stem)) return true;
  const distance = leven(name, real);
  // Among short names, two changed letters already make another word.
  const length = real.length - PREFIX.length;
  return distance <= (length > 12 ? 3 : length > 5 || sorted(name) === sorted(real) ? 2 : 1);
}

/** A mistyped setting would be passed over, and leave off whatever it was meant to turn on. */
export function requireNoMistypedSetting(env: Record<string, string | undefined>): void {
  for (const name of Object.keys(env)) {
    if (SETTING_NAMES.includes(name) || INJECTED.test(name) || !env[name]) continue;
    const typed = name.toUpperCase().replace(/[.-]/g, '_');
    const sharedWords = (real: string): number =>
      real.split('_').filter((word) => typed.includes(word)).length;
    const [meant] = SETTING_NAMES.filter((real) => isNearMiss(typed, real)).sort(
      (a, b) => sharedWords(b) - sharedWords(a) || leven(typed, a) - leven(typed, b),
    );
    if (meant)
      throw new StartupError(
        `${name} is not a setting. If you meant ${meant}, rename it. Otherwise unset it.`,
        2,
      );
  }
}
