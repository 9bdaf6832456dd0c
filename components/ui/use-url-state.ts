import { useSearchParams } from 'next/navigation';
import { useState } from 'react';

type Values = Record<string, string | undefined>;

export interface UrlState {
  values: Values;
  /** An empty value is taken out of the URL. With `replace`, as for typing, Back skips the change. */
  set(changes: Values, options?: { replace?: boolean }): void;
}

/** State that is kept in the URL's query, so that Back, reload and a pasted link return to the same place. */
export function useUrlState(): UrlState {
  const routed = useSearchParams().toString();
  // The router reports a change a moment late, which would drop keystrokes. So our own are shown at once, and their echoes ignored.
  const [{ shown, seen, sent }, setState] = useState({ shown: routed, seen: routed, sent: [] as string[] });
  if (routed !== seen || (routed === shown && sent.length > 0)) {
    const echo = routed !== shown && sent.includes(routed);
    setState({ shown: echo ? shown : routed, seen: routed, sent: echo ? sent : [] });
  }
  return {
    values: Object.fromEntries(new URLSearchParams(shown)),
    set(changes, { replace } = {}) {
      const query = new URLSearchParams(window.location.search);
      const before = query.toString();
      for (const [name, value] of Object.entries(changes)) {
        if (value) query.set(name, value);
        else query.delete(name);
      }
      const next = query.toString();
      if (next === before) return;
      window.history[replace ? 'replaceState' : 'pushState'](
        null,
        '',
        window.location.pathname + (next && `?${next}`),
      );
      setState((state) => ({ ...state, shown: next, sent: [...state.sent, next] }));
    },
  };
}
