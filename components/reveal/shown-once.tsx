'use client';

import {
  createContext,
  Fragment,
  useContext,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
  type ComponentProps,
  type ReactNode,
} from 'react';
import { flushSync } from 'react-dom';
import { holdSignIn } from '@/components/api/call-api';
import { Button, Buttons } from '@/components/ui/button';
import { Dialog } from '@/components/ui/dialog';
import { Notice } from '@/components/ui/status';
import { useHeldOnce } from './held-once';

interface Held {
  id: number;
  render(close: () => void): ReactNode;
  afterClose(): void;
}

/** `render` gives a `ShownOnceDialog`, or nothing if there is no secret after all. `afterClose` is skipped if the page has been left. */
type ShowOnce = <T>(
  secret: Promise<T> | T,
  render: (secret: T, close: () => void) => ReactNode,
  afterClose?: () => void,
) => Promise<void>;

const ShowOnceContext = createContext<ShowOnce>(() =>
  Promise.reject(new Error('There is no ShownOnceProvider.')),
);

export const useShowOnce = (): ShowOnce => useContext(ShowOnceContext);

/** Has the browser ask before it reloads or leaves the site. */
function useWarningOnLeaving(active: boolean): void {
  useEffect(() => {
    if (!active) return;
    const warn = (event: BeforeUnloadEvent): void => event.preventDefault();
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [active]);
}

/**
 * Holds new secrets in its own state and nowhere else. It stands above the pages, so that going Back, or the change
 * that made a secret, cannot take one off the screen.
 */
export function ShownOnceProvider({ children }: { children: ReactNode }): ReactNode {
  const [queue = [], setQueue] = useHeldOnce<Held[]>();
  const [awaited, setAwaited] = useState(0);
  const lastId = useRef(0);
  // The old secret may have ended before the new one arrives.
  useWarningOnLeaving(awaited > 0 || queue.length > 1);

  // Rotating the token that one is signed in with ends the session.
  const holding = awaited > 0 || queue.length > 0;
  useEffect(() => (holding ? holdSignIn() : undefined), [holding]);

  const show: ShowOnce = async (coming, render, afterClose) => {
    const page = window.location.pathname;
    setAwaited((amount) => amount + 1);
    try {
      const secret = await coming;
      const held: Held = {
        id: ++lastId.current,
        render: (close) => render(secret, close),
        afterClose: () => window.location.pathname === page && afterClose?.(),
      };
      if (held.render(() => {})) setQueue((all = []) => [...all, held]);
    } finally {
      setAwaited((amount) => amount - 1);
    }
  };
  const [first] = queue;
  function close(): void {
    // At once, so that the warning is gone if `afterClose` leaves the page.
    flushSync(() => setQueue((all = []) => all.filter((held) => held !== first)));
    first?.afterClose();
  }
  return (
    <ShowOnceContext value={show}>
      {children}
      {first && <Fragment key={first.id}>{first.render(close)}</Fragment>}
    </ShowOnceContext>
  );
}

interface ShownOnceDialogProps extends ComponentProps<typeof Dialog> {
  /** What would be lost by closing now, or false once everything is copied. */
  atStake: string | false;
  /** Shown beside Done. */
  buttons?: ReactNode;
}

/** While something is uncopied, closing it, going Back and reloading all ask first. */
export function ShownOnceDialog({
  atStake,
  buttons,
  onClose,
  children,
  ...dialog
}: ShownOnceDialogProps): ReactNode {
  const [asking, setAsking] = useState(false);
  const close = (): void => (atStake ? setAsking(true) : onClose());
  const onBack = useEffectEvent(close);
  useWarningOnLeaving(atStake !== false);
  useEffect(() => {
    const listener = (): void => onBack();
    window.addEventListener('popstate', listener);
    return () => window.removeEventListener('popstate', listener);
  }, []);
  return (
    <Dialog {...dialog} onClose={close}>
      {children}
      {asking && atStake && (
        <Notice tone="bad">
          {atStake}
          <Buttons>
            <Button autoFocus onClick={() => setAsking(false)}>
              Keep it open
            </Button>
            <Button look="danger" onClick={onClose}>
              Close without copying
            </Button>
          </Buttons>
        </Notice>
      )}
      <div className="flex flex-wrap justify-end gap-2 border-t pt-4">
        {buttons}
        <Button onClick={close}>Done</Button>
      </div>
    </Dialog>
  );
}
