'use client';

import {
  BookOpenIcon,
  BotIcon,
  CableIcon,
  GroupIcon,
  HouseIcon,
  KeyRoundIcon,
  KeySquareIcon,
  LibraryIcon,
  MailPlusIcon,
  MonitorIcon,
  MonitorSmartphoneIcon,
  NetworkIcon,
  PlugIcon,
  ScrollTextIcon,
  SearchIcon,
  SettingsIcon,
  ShieldCheckIcon,
  UsersIcon,
  type LucideIcon,
} from 'lucide-react';
import { usePathname } from 'next/navigation';
import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { Scope } from '@/lib/access/rights/scopes';
import { useViewer } from './viewer';

type Entry = [label: string, href: string, symbol: LucideIcon, scope?: Scope];

const GROUPS: Record<string, Entry[]> = {
  '': [
    ['Overview', '/', HouseIcon],
    ['Libraries', '/libraries', LibraryIcon, 'read'],
    ['Search', '/search', SearchIcon, 'read'],
    ['Teams', '/teams', BotIcon, 'manage'],
    ['Audit', '/audit', ScrollTextIcon, 'manage'],
    ['API reference', '/reference', BookOpenIcon],
  ],
  Profile: [
    ['API tokens', '/profile/tokens', KeyRoundIcon, 'manage'],
    ['Connections', '/profile/connections', PlugIcon, 'manage'],
    ['Sessions', '/profile/sessions', MonitorIcon, 'manage'],
    ['Settings', '/profile/settings', SettingsIcon, 'manage'],
  ],
  Admin: [
    ['Users', '/admin/users', UsersIcon, 'admin'],
    ['Invitations', '/admin/invitations', MailPlusIcon, 'admin'],
    ['Groups', '/admin/groups', GroupIcon, 'admin'],
    ['All teams', '/admin/teams', NetworkIcon, 'admin'],
    ['All tokens', '/admin/tokens', KeySquareIcon, 'admin'],
    ['All connections', '/admin/connections', CableIcon, 'admin'],
    ['All sessions', '/admin/sessions', MonitorSmartphoneIcon, 'admin'],
    ['Signing keys', '/admin/signing-keys', ShieldCheckIcon, 'admin'],
  ],
};

const offeredOf = (entries: Entry[], scopes: readonly Scope[]): Entry[] =>
  entries.filter(([, , , scope]) => !scope || scopes.includes(scope));

export const offeredPages = (scopes: readonly Scope[]): Entry[] =>
  offeredOf(Object.values(GROUPS).flat(), scopes);

export function Navigation({ onNavigate }: { onNavigate(): void }): ReactNode {
  const path = usePathname();
  const { scopes } = useViewer();
  return (
    <nav aria-label="Main" className="grid content-start gap-4">
      {Object.entries(GROUPS).map(([group, entries]) => {
        const offered = offeredOf(entries, scopes);
        return (
          offered.length > 0 && (
            <div key={group} className="grid gap-0.5">
              {group && <p className="px-2 pb-1 text-xs font-medium text-muted">{group}</p>}
              {offered.map(([label, href, Symbol]) => (
                <Link
                  key={href}
                  href={href}
                  onClick={onNavigate}
                  aria-current={path === href || path.startsWith(`${href}/`) ? 'page' : undefined}
                  className="flex items-center gap-2 rounded-md px-2 py-1.5 hover:bg-hover aria-[current]:bg-accent-soft aria-[current]:font-medium aria-[current]:text-accent"
                >
                  <Symbol /> {label}
                </Link>
              ))}
            </div>
          )
        );
      })}
    </nav>
  );
}
