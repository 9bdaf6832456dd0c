import type { ReactNode } from 'react';
import type { Column } from '@/components/table/grid';
import { Link } from '@/components/ui/link';
import { userPage } from '@/lib/platform/config/console-paths';

/** Only admins can open a user's page. */
export function UserLink({ username }: { username: string }): ReactNode {
  return (
    <Link href={userPage(username)} className="inline-block py-0.5 text-accent hover:underline">
      {username}
    </Link>
  );
}

export function ownerColumn<T>(usernameOf: (row: T) => string, header = 'Owner'): Column<T> {
  return { header, sort: 'owner', cell: (row) => <UserLink username={usernameOf(row)} /> };
}
