import { useEffect } from 'react';

/**
 * A browser drops the focus to the top of the page when its holder is removed or disabled, as a row's button often is by its
 * own work. This moves it to the nearest list, section or page that is left instead: anything with a tabindex of -1.
 */
export function useFocusKeeper(): void {
  useEffect(() => {
    /** The last focused element of the page itself, and then the places around it. */
    let places: HTMLElement[] = [];
    const inPage = ({ target }: Event): boolean => target instanceof Element && !!target.closest('main');

    function remember(event: FocusEvent): void {
      if (!inPage(event)) return;
      places = [];
      for (
        let place = event.target as HTMLElement | null | undefined;
        place;
        place = place.parentElement?.closest('[tabindex="-1"]')
      )
        places.push(place);
    }
    function forget(event: PointerEvent): void {
      if (!inPage(event) && !document.querySelector('[role=dialog]')) places = [];
    }
    function restore(): void {
      const holder = document.activeElement;
      if (
        (holder !== document.body && !holder?.matches(':disabled')) ||
        document.querySelector('[role=dialog]')
      )
        return;
      places
        .find((place) => place.getClientRects().length > 0 && !place.matches(':disabled'))
        ?.focus({ preventScroll: true });
    }

    const observer = new MutationObserver(restore);
    observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ['disabled'] });
    document.addEventListener('focusin', remember);
    document.addEventListener('pointerdown', forget);
    return () => {
      observer.disconnect();
      document.removeEventListener('focusin', remember);
      document.removeEventListener('pointerdown', forget);
    };
  }, []);
}
