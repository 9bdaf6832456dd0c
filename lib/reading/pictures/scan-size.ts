import { LIMITS } from '@/lib/platform/config/limits';

/** The most that OCR is given. It is a little more than an A4 page has at 300 dots an inch. */
export const OCR_PIXELS = 9_000_000;

export const tooManyPixels = `The picture is over the limit of ${LIMITS.imagePixels / 1e6} million pixels. Scale it down.`;
