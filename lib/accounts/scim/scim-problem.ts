import { Problem } from '@/lib/platform/errors/problem';

/** From RFC 7644, section 3.12. */
type ScimType =
  | 'invalidFilter'
  | 'invalidPath'
  | 'invalidSyntax'
  | 'invalidValue'
  | 'mutability'
  | 'noTarget'
  | 'tooMany'
  | 'uniqueness';

export function scimProblem(scimType: ScimType, detail: string): Problem {
  return new Problem(scimType === 'uniqueness' ? 'CONFLICT' : 'INVALID_REQUEST', detail, {
    members: { scimType },
  });
}

export const noSuchResource = (noun: string): Problem => new Problem('NOT_FOUND', `No ${noun} has this id.`);
