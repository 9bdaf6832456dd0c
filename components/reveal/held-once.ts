import { useEffect, useState, type Dispatch, type SetStateAction } from 'react';
import { flushSync } from 'react-dom';

/** State for a secret. It is dropped when the page is left, since a browser may keep the whole page for Back. */
export function useHeldOnce<T>(): [T | undefined, Dispatch<SetStateAction<T | undefined>>] {
  const [value, hold] = useState<T>();
  useEffect(() => {
    const forget = (): void => flushSync(() => hold(undefined));
    window.addEventListener('pagehide', forget);
    return () => window.removeEventListener('pagehide', forget);
  }, []);
  return [value, hold];
}
