import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useEffectEvent, useState } from 'react';
import { callApi, withQuery, type ApiError } from '@/components/api/call-api';
import { useSettled } from '@/components/ui/use-settled';
import { useUrlState, type UrlState } from '@/components/ui/use-url-state';
import type { Page } from '@/lib/platform/schemas/paging';

/** A list's page as the server rendered it, and the URL's query at that time. */
export type FirstView<T> = Page<T> & { asked: Record<string, string | undefined> };

export interface ListingSource<T> {
  path: string;
  initial?: FirstView<T>;
  /** Goes before the list's names in the URL, where a page has several lists. */
  prefix?: string;
  pageSize?: number;
  /** The page to show when the URL names none. */
  firstPage?: number;
}

export interface Listing<T> {
  data?: Page<T>;
  error: ApiError | null;
  retry(): void;
  /** `data` is still that of the view before. */
  changing: boolean;
  /** `q`, `sort` and the filters. */
  view: Record<string, string>;
  /** Changing anything but the page goes back to the first. */
  change: UrlState['set'];
  page: number;
  pageSize: number;
}

const PAGE_SIZE = 50;

/** One page of a list, whose search, order, filters and page number are kept in the URL. `choices` has the values that each may take. */
export function useListing<T>(
  { path, initial, prefix = '', pageSize = PAGE_SIZE, firstPage = 1 }: ListingSource<T>,
  choices: Record<string, string[] | 'any'> = {},
): Listing<T> {
  const { values, set } = useUrlState();
  const view = Object.fromEntries(
    Object.entries(choices).map(([name, allowed]) => {
      const value = values[prefix + name] ?? '';
      return [name, allowed === 'any' || allowed.includes(value) ? value : ''];
    }),
  );
  const page = Number(/^[1-9]\d{0,5}$/.exec(values[`${prefix}page`] ?? '')?.[0] ?? firstPage);
  const typed = view.q?.trim() ?? '';
  const q = useSettled(typed);
  const url = withQuery(path, {
    ...view,
    q,
    page: String(page),
    limit: pageSize === PAGE_SIZE ? undefined : String(pageSize),
  });

  // After Back, the router may hand over what it rendered for another query. And once the view has moved on, that is stale.
  const [renderedUrl, setRenderedUrl] = useState(() =>
    initial &&
    Object.keys({ ...initial.asked, ...values }).every(
      (name) => name === 'tab' || initial.asked[name] === values[name],
    )
      ? url
      : undefined,
  );
  if (renderedUrl && renderedUrl !== url) setRenderedUrl(undefined);

  const { data, error, refetch, isPlaceholderData } = useQuery<Page<T>, ApiError>({
    queryKey: [url],
    queryFn: () => callApi<Page<T>>('GET', url),
    initialData: url === renderedUrl ? initial : undefined,
    placeholderData: keepPreviousData,
  });

  const change: Listing<T>['change'] = (changes, options) => {
    const all = { ...changes, page: changes.page === String(firstPage) ? undefined : changes.page };
    set(Object.fromEntries(Object.entries(all).map(([name, value]) => [prefix + name, value])), options);
  };
  const pastTheEnd = page > 1 && !isPlaceholderData && data?.data.length === 0;
  const goToLastPage = useEffectEvent(() =>
    change(
      { page: String(Math.max(1, Math.min(page - 1, Math.ceil((data?.total ?? 0) / pageSize)))) },
      { replace: true },
    ),
  );
  useEffect(() => {
    if (pastTheEnd) goToLastPage();
  }, [pastTheEnd, page]);

  return {
    data,
    error,
    retry: () => void refetch(),
    changing: isPlaceholderData || pastTheEnd || q !== typed,
    view,
    change,
    page,
    pageSize,
  };
}
