import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import type { Issuer } from '@/lib/access/delegation/issuer';

export function IssuedBy({ issuer }: { issuer: Issuer }): ReactNode {
  if (!issuer) return 'Not recorded';
  if (issuer.kind === 'cli') return "The server's command line";
  const name = <bdi>{issuer.name}</bdi>;
  if (issuer.kind !== 'token') return <>{name}, signed in</>;
  return (
    <>
      The token{' '}
      <Link href={`/profile/tokens/${issuer.id}`} className="text-accent underline">
        {name}
      </Link>
    </>
  );
}
