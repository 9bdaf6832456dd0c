import { z } from 'zod';
import { attributionOf, attributionSchema, meetsMinimumTier } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { SIGNATURE_FAULTS } from '@/lib/access/attribution/signature-check';
import { CREDENTIAL_KINDS, type Principal } from '@/lib/access/rights/principal';
import { SCOPES } from '@/lib/access/rights/scopes';
import { policySchema } from '@/lib/platform/config/attribution-settings';
import { runtime } from '@/lib/platform/runtime/runtime';

export const identitySchema = z.object({
  user_id: z.string(),
  username: z.string(),
  credential: z.object({ kind: z.enum(CREDENTIAL_KINDS), id: z.string(), name: z.string() }),
  scopes: z.array(z.enum(SCOPES)),
  libraries: z.array(z.string()),
  attribution: attributionSchema.extend({
    decision: z.object({
      signature_present: z.boolean(),
      signature_verified: z.boolean(),
      signature_error_code: z.string().nullable(),
      signature_error: z.string().nullable(),
      client_name_dropped: z.enum(['blank', 'too_generic']).nullable(),
    }),
  }),
  policy: policySchema,
  eligible_for_trusted_writes: z
    .boolean()
    .describe(
      'Whether the agent is known, and well enough for the minimum tier. Scopes and roles still apply.',
    ),
});
export type Identity = z.infer<typeof identitySchema>;

export function describeIdentity(principal: Principal, call: CallNotes): Identity {
  const { signature, reported } = call;
  const attribution = attributionOf(principal, call);
  const decision = {
    signature_present: signature !== undefined,
    signature_verified: signature?.signer !== undefined,
    signature_error_code: signature?.fault ?? null,
    signature_error: signature?.fault ? SIGNATURE_FAULTS[signature.fault] : null,
    client_name_dropped: reported?.dropped ?? null,
  };
  return {
    user_id: principal.user.id,
    username: principal.user.username,
    credential: principal.credential,
    scopes: [...principal.scopes],
    libraries: [...principal.libraries],
    attribution: { decision, ...attribution },
    policy: runtime().settings.attribution.policy,
    eligible_for_trusted_writes: attribution.tier !== 'anonymous' && meetsMinimumTier(attribution.tier),
  };
}
