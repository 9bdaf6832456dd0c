import { processWide } from '@/lib/platform/runtime/process-wide';
import { runtime } from '@/lib/platform/runtime/runtime';
import { termHasher } from './term-hash';

/** Apart from `termHasher`, which the process that reads files uses with no runtime. */
export const serverTermHasher = processWide('term-hasher', () => termHasher(runtime().keys.index));
