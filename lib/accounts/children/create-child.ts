import { v7 as uuidv7 } from 'uuid';
import type { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import { handOut, type Giver } from '@/lib/access/delegation/hand-out';
import { requireChildTerms } from '@/lib/access/delegation/rules';
import type { Principal } from '@/lib/access/rights/principal';
import { LIMITS } from '@/lib/platform/config/limits';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import type { createChildInput, newChildSchema } from './child-schemas';
import { liveChildren } from './live-children';

/** A child is tied to the very secret that its root presented, so rotating the root ends it along with that secret. */
async function rootSecretOf(
  tx: Transaction,
  { proof }: Giver,
): Promise<{ rootSecret?: string | null; rootKid?: string | null }> {
  if (proof.kind === 'token') return { rootSecret: proof.hash };
  if (proof.kind === 'team') return { rootSecret: proof.jti, rootKid: proof.kid };
  if (proof.kind !== 'child') return {};
  return tx.childToken.findUniqueOrThrow({
    where: { hash: proof.hash },
    select: { rootSecret: true, rootKid: true },
  });
}

export function createChild(
  principal: Principal,
  input: z.infer<typeof createChildInput>,
): Promise<z.infer<typeof newChildSchema>> {
  return handOut(principal, async (tx, parent) => {
    const now = await databaseTime(tx);
    const asked = {
      scopes: input.scopes ?? undefined,
      libraries: input.allowed_libraries ?? undefined,
      tools: input.allowed_tools ?? undefined,
      lifeSeconds: input.expires_in_seconds ?? undefined,
    };
    const terms = requireChildTerms(parent, asked, now);
    const { root, user, bounds } = parent;
    if ((await tx.childToken.count({ where: await liveChildren(tx, root, now) })) >= LIMITS.liveChildren)
      throw new Problem(
        'CONFLICT',
        `One credential may have at most ${LIMITS.liveChildren.toLocaleString('en')} live child tokens under it. Revoke some, or give them shorter lives.`,
      );

    const [id, secret] = [uuidv7(), generateSecret('mnc_')];
    await tx.childToken.create({
      data: {
        id,
        userId: user.id,
        name: input.name,
        hash: hashSecret(secret),
        rootKind: root.kind,
        rootId: root.id,
        ...(await rootSecretOf(tx, parent)),
        path: [...bounds.childPath, id],
        ...terms,
      },
    });
    const expiry = terms.expiresAt.toISOString();
    await recordAudit(tx, parent, {
      action: 'child_create',
      outcome: 'created',
      targetId: id,
      ownerId: user.id,
      details: {
        name: input.name,
        root_id: root.id,
        scopes: terms.scopes,
        library_count: terms.allowedLibraries.length,
        expires_at: expiry,
      },
    });
    return { id, token: secret, expires_at: expiry };
  });
}
