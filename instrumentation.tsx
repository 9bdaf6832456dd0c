import type { Instrumentation } from 'next';

/** Logs why a page failed, as a route does. This file is .tsx because Next.js builds no other kind here. */
export const onRequestError: Instrumentation.onRequestError = async (error, { headers }) => {
  // Next.js also builds this file for its edge runtime, which cannot take these modules.
  if (process.env.NEXT_RUNTIME !== 'nodejs') return;
  const { toProblem } = await import('@/lib/platform/runtime/to-problem');
  const { REQUEST_ID_HEADER } = await import('@/lib/server/http/exchange');
  toProblem(error, String(headers[REQUEST_ID_HEADER]));
};
