import { domainToASCII } from 'node:url';
import { z } from 'zod';
import { listOf, readSecret, serviceUrl, settingReader, type Environment } from './setting-readers';

export interface SsoSettings {
  issuer: string;
  clientId: string;
  clientSecret?: string;
  /** In ASCII and lower case. */
  allowedDomains: string[] | 'any';
  groupsClaim?: string;
  /** Empty means the usual ones. */
  scopes: string[];
}

const DOMAINS_RULE = 'must list whole domains, such as example.com, or be * alone';

const domain = z
  .string()
  .regex(/^@?[\p{L}\p{M}\p{N}-]+(\.[\p{L}\p{M}\p{N}-]+)*$/u, DOMAINS_RULE)
  .transform((text) => domainToASCII(text.replace(/^@/, '')))
  .refine(Boolean, DOMAINS_RULE);

const allowedDomains = z
  .union(
    [
      z.literal('*').transform(() => 'any' as const),
      z
        .string()
        .regex(/[^\s,]/)
        .pipe(listOf(domain) as z.ZodType<string[], string>),
    ],
    DOMAINS_RULE,
  )
  .default([]);

export function loadSsoSettings(env: Environment): SsoSettings | undefined {
  const read = settingReader(env);
  const issuer = read('OIDC_ISSUER', serviceUrl.optional());
  if (!issuer) return undefined;
  return {
    issuer,
    clientId: read('OIDC_CLIENT_ID', z.string('must be set, with MNEMOSYNE_OIDC_ISSUER')),
    clientSecret: readSecret(env, 'MNEMOSYNE_OIDC_CLIENT_SECRET')?.trim() || undefined,
    allowedDomains: read('OIDC_ALLOWED_DOMAINS', allowedDomains),
    groupsClaim: read('OIDC_GROUPS_CLAIM', z.string().optional()),
    scopes: read('OIDC_SCOPES', listOf(z.string())),
  };
}
