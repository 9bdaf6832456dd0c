import { cookieCaller } from '@/test/support/browser-cookie';
import type { Caller } from '@/test/support/caller';
import { PASSWORD } from '@/test/support/person';
import { embeddedUrl } from '@/test/support/postgres';
import { addCompany, COMPANY } from './company';
import { judge, median, timed } from './measure';
import { withServer } from './with-server';

const WARM_UP = 10;
const SAMPLES = 41;
const TARGET = 2;

/** Each list's page, the route that the page then calls, and the views of it to time. */
const LISTS: [page: string, route: string, views: string[]][] = [
  [
    '/admin/tokens',
    '/api/v1/tokens?all=true&',
    [
      'sort=name',
      'sort=owner',
      'sort=-last_used',
      'status=active',
      'status=owner_disabled',
      'concern=unused',
      'q=cedar',
      'q=c4ca42',
      'page=10',
    ],
  ],
  ['/admin/users', '/api/v1/users?', ['sort=name', 'status=active', 'q=cedar', 'q=c4ca42']],
  ['/admin/sessions', '/sessions?all=true&', ['sort=owner', 'sort=-last_used', 'q=cedar', 'q=c4ca42']],
  ['/admin/teams', '/api/v1/teams?all=true&', ['sort=name', 'status=active', 'q=c4ca42']],
  ['/admin/connections', '/api/v1/connections?all=true&', ['sort=name']],
  ['/admin/groups', '/api/v1/groups?', ['sort=name']],
  ['/libraries', '/api/v1/libraries?', ['sort=name', 'q=c4ca42']],
  ['/audit', '/api/v1/audit?sentences=true&', ['action=token_revoke', 'q=c4ca42']],
];

function withCompany(share: number, work: (browser: Caller) => Promise<void>): Promise<void> {
  return withServer(async (admin, server) => {
    await addCompany(embeddedUrl(server), share);
    await work(await cookieCaller(admin.url, { username: 'admin', password: PASSWORD }));
  });
}

/** The two servers are asked in turn, so that whatever else the machine does slows both alike. */
async function compare(small: Caller, large: Caller, path: string): Promise<{ text: string; ratio: number }> {
  const times: [number[], number[]] = [[], []];
  for (let sample = 0; sample < WARM_UP + SAMPLES; sample++)
    for (const side of [0, 1] as const)
      times[side].push(await timed(() => [small, large][side]?.ok('GET', path) as Promise<unknown>));
  const [before, after] = times.map((each) => median(each.slice(WARM_UP))) as [number, number];
  const ratio = after / before;
  return {
    ratio,
    text: `${before.toFixed(1).padStart(6)} ${after.toFixed(1).padStart(6)} ms ${ratio.toFixed(2)}×${ratio > TARGET ? '!' : ' '}`,
  };
}

export function benchLists(): Promise<void> {
  return withCompany(0.1, (small) =>
    withCompany(1, async (large) => {
      const size = Object.entries(COMPANY).map(([name, amount]) => `${amount.toLocaleString('en')} ${name}`);
      console.log(`An admin's lists with ${size.join(', ')}, and with a tenth of each.`);
      console.log(
        `The median of ${SAMPLES} requests, small and large: first for the page, then for its route.`,
      );
      const ratios = [];
      for (const [page, route, views] of LISTS)
        for (const view of ['', ...views]) {
          const results = [
            await compare(small, large, `${page}?${view}`),
            await compare(small, large, `${route}${view.startsWith('page=') ? '' : 'page=1&'}${view}`),
          ];
          ratios.push(...results.map(({ ratio }) => ratio));
          console.log(`${results.map(({ text }) => text).join(' | ')} ${page}${view && `?${view}`}`);
        }
      console.log(`${(await compare(small, large, '/')).text} the overview, which is no list`);
      judge('the worst slowdown of any list', Math.max(...ratios), 'at most', TARGET);
    }),
  );
}
