import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import { TIERS, type Tier, type WritePath } from '@/lib/platform/config/attribution-settings';
import { refuse } from '@/lib/platform/errors/refusal';
import { log } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { CallNotes } from './call-notes';

export const attributionSchema = z.object({
  tier: z.enum(TIERS),
  agent_thumbprint: z.string().nullable().describe('RFC 7638, of the key that signed the request.'),
  agent_algorithm: z.string().nullable(),
  agent_sub: z.string().nullable().describe('Proven only when `issuer_verified` is true, like `agent_iss`.'),
  agent_iss: z.string().nullable(),
  issuer_verified: z.boolean(),
  client_name: z.string().nullable(),
  client_version: z.string().nullable(),
  connection_id: z.string().nullable(),
});
export type Attribution = z.infer<typeof attributionSchema>;

const HARDWARE_ALGORITHMS = ['ES256', 'EdDSA'];

/** The one place that decides which agent a request is from. It never grants access. */
export function attributionOf({ rememberedClient, root }: Principal, call: CallNotes): Attribution {
  const signer = call.signature?.signer;
  const client = call.reported ? call.reported.client : rememberedClient;
  return {
    tier: signer
      ? HARDWARE_ALGORITHMS.includes(signer.algorithm)
        ? 'hardware'
        : 'software'
      : client
        ? 'unverified_client'
        : 'anonymous',
    agent_thumbprint: signer?.thumbprint ?? null,
    agent_algorithm: signer?.algorithm ?? null,
    agent_sub: signer?.subject ?? null,
    agent_iss: signer?.issuer ?? null,
    issuer_verified: signer?.issuerVerified ?? false,
    client_name: client?.name ?? null,
    client_version: client?.version ?? null,
    connection_id: root.kind === 'oauth' ? root.id : null,
  };
}

export function meetsMinimumTier(tier: Tier): boolean {
  return TIERS.indexOf(tier) >= TIERS.indexOf(runtime().settings.attribution.policy.min_tier ?? 'anonymous');
}

/** Applies the policy for writes, and gives what to stamp on this one. */
export function requireAttribution(principal: Principal, call: CallNotes, path: WritePath): Attribution {
  const attribution = attributionOf(principal, call);
  const { tier } = attribution;
  const { policy } = runtime().settings.attribution;
  const mode = tier === 'anonymous' ? (policy.per_path[path] ?? policy.anonymous_writes) : 'allow';
  if (mode === 'reject' || !meetsMinimumTier(tier)) {
    const needed = policy.min_tier && policy.min_tier !== 'anonymous' ? policy.min_tier : 'unverified_client';
    const remedy =
      needed === 'unverified_client'
        ? 'Name your client, in MCP clientInfo or X-Client-Name. Where differently named agents share a credential, use the header.'
        : 'Sign the request with AAuth; GET /session says why a signature fails.';
    throw refuse('attribution_required', {
      detail: `This write needs the tier ${needed}, and the request is ${tier}. ${remedy}`,
      members: { min_tier: needed, current_tier: tier },
    });
  }
  if (mode === 'warn') {
    call.warning = 'This write is anonymous. Name your client, or sign the request.';
    log().warn(
      { request_id: principal.requestId, credential_id: principal.credential.id, path },
      'anonymous write',
    );
  }
  return attribution;
}
