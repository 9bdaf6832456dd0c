import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collect: ((options: { type: 'minor' }) => void) | undefined;

/**
 * Frees what has lately been thrown away. V8 would let some 64 MiB of dead buffers gather first, so a loop that makes
 * large buffers and little else calls this as it goes. A 100 MiB encrypted download then takes 7 MiB in place of 60.
 */
export function collectYoungGarbage(): void {
  if (!collect) setFlagsFromString('--expose-gc');
  collect ??= runInNewContext('gc') as NonNullable<typeof collect>;
  collect({ type: 'minor' });
}
