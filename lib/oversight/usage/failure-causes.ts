import type { ProblemCode } from '@/lib/platform/errors/problem';

interface Explanation {
  cause: string;
  remedy: string;
}

const READ_DETAIL =
  'The caller was told what to change, in the "detail" of the error. That message is not kept here, since it may quote what was sent.';

const FAILURES: Partial<Record<ProblemCode, Explanation>> = {
  INVALID_REQUEST: { cause: 'Something in the request was missing or invalid.', remedy: READ_DETAIL },
  SECOND_FACTOR_REQUIRED: {
    cause: 'The sign-in also needed a code or a passkey.',
    remedy: 'Sign in again, with one of those.',
  },
  NOT_FOUND: {
    cause: 'The route or the thing that the request named was not found.',
    remedy:
      'Check the path and the id. What a credential may not see gets the same answer, so check its Reach tab too.',
  },
  METHOD_NOT_ALLOWED: {
    cause: 'The route does not take this method.',
    remedy: 'The Allow header of the answer names the methods that it takes.',
  },
  CONFLICT: { cause: 'The change did not fit the state that the thing was in.', remedy: READ_DETAIL },
  TOO_LARGE: { cause: 'The request was too large.', remedy: 'The "detail" in the error names the limit.' },
  UNSUPPORTED_TYPE: { cause: 'The server cannot read the type of what was sent.', remedy: READ_DETAIL },
  INTERNAL: { cause: 'The server failed.', remedy: "The server's log has the error under this request id." },
  UNAVAILABLE: { cause: 'The server or its database was unavailable.', remedy: 'Try again shortly.' },
};

/** For an error that was not about access, of which only the code is on record. */
export function explainFailure(code: string): Explanation {
  return FAILURES[code as ProblemCode] ?? { cause: `The request failed with ${code}.`, remedy: READ_DETAIL };
}
