import type { JSONWebKeySet } from 'jose';
import { z } from 'zod';
import { jsonOf, listOf, oneOf, serviceUrl, settingReader, type Environment } from './setting-readers';

/** Lowest first. */
export const TIERS = ['anonymous', 'unverified_client', 'software', 'hardware'] as const;
const POLICY_MODES = ['allow', 'warn', 'reject'] as const;
const WRITE_PATHS = ['memories', 'ingest'] as const;

export type Tier = (typeof TIERS)[number];
export type WritePath = (typeof WRITE_PATHS)[number];

export const policySchema = z.object({
  anonymous_writes: z.enum(POLICY_MODES),
  min_tier: z.enum(TIERS).nullable(),
  per_path: z.partialRecord(z.enum(WRITE_PATHS), z.enum(POLICY_MODES)),
});

export interface AttributionSettings {
  policy: z.infer<typeof policySchema>;
  /** Each issuer's keys, or their URL, or null where the issuer's own metadata names them. */
  issuers: Map<string, JSONWebKeySet | string | null>;
}

const issuerKeys = jsonOf(
  z.record(
    z.string(),
    z.union([serviceUrl, z.object({ keys: z.array(z.looseObject({ kty: z.string() })) })]),
  ),
  'JSON from each issuer to its key set, or to the URL of that',
);
const issuerList = listOf(serviceUrl).transform((issuers) =>
  Object.fromEntries(issuers.map((issuer) => [issuer, null])),
);

export function loadAttributionSettings(env: Environment): AttributionSettings {
  const read = settingReader(env);
  const issuers = read<Record<string, JSONWebKeySet | string | null>>(
    'AGENT_ISSUERS',
    env.MNEMOSYNE_AGENT_ISSUERS?.trim().startsWith('{') ? issuerKeys : issuerList,
  );
  return {
    policy: {
      anonymous_writes: read('ATTRIBUTION_POLICY', oneOf(...POLICY_MODES).default('allow')),
      min_tier: read('MIN_ATTRIBUTION_TIER', oneOf(...TIERS).optional()) ?? null,
      per_path: read(
        'ATTRIBUTION_POLICY_JSON',
        jsonOf(policySchema.shape.per_path, 'JSON such as {"memories":"reject","ingest":"warn"}').default({}),
      ),
    },
    issuers: new Map(Object.entries(issuers)),
  };
}
