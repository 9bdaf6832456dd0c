import { z } from 'zod';
import type { Giver } from './hand-out';

export const issuerSchema = z
  .object({
    kind: z.string().describe('`token`, or for a person `session`, `local` or `cli`.'),
    id: z.string(),
    name: z.string().describe("The token's name at the time, or the person's username."),
  })
  .nullable();
export type Issuer = z.infer<typeof issuerSchema>;

interface IssuerColumns {
  issuerKind: string | null;
  issuerId: string | null;
  issuerName: string | null;
}

/** A session that was made from a token issues in that token's name, or signing in would hide the trail. */
export function issuerColumns({ root, user }: Giver): IssuerColumns {
  return {
    issuerKind: root.kind,
    issuerId: root.id,
    issuerName: root.kind === 'token' ? root.name : user.username,
  };
}

export function presentIssuer({ issuerKind, issuerId, issuerName }: IssuerColumns): Issuer {
  return issuerKind && issuerId ? { kind: issuerKind, id: issuerId, name: issuerName ?? '' } : null;
}
