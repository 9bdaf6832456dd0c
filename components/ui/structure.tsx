import { ChevronLeftIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Buttons } from './button';
import { Link } from './link';

interface HeadProps {
  title: ReactNode;
  about?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function PageFrame({
  title,
  about,
  actions,
  badges,
  parent,
  children,
}: HeadProps & { badges?: ReactNode; parent?: { href: string; label: string } }): ReactNode {
  return (
    <div className="grid gap-6">
      <header className="grid gap-1 border-b pb-4">
        {parent && (
          <Link href={parent.href} className="flex w-fit items-center gap-1 text-muted hover:text-ink">
            <ChevronLeftIcon /> <bdi>{parent.label}</bdi>
          </Link>
        )}
        <div className="flex flex-wrap items-center justify-between gap-x-4 gap-y-2">
          <div className="flex flex-wrap items-center gap-2">
            <h1 className="text-xl font-semibold tracking-tight">
              <bdi>{title}</bdi>
            </h1>
            {badges}
          </div>
          {actions && <Buttons>{actions}</Buttons>}
        </div>
        {about && <p className="max-w-2xl text-muted">{about}</p>}
      </header>
      {children}
    </div>
  );
}

export function Section({ title, about, actions, children }: HeadProps): ReactNode {
  return (
    <section tabIndex={-1} className="grid gap-3 outline-none">
      <div className="flex flex-wrap items-end justify-between gap-2">
        <div>
          <h2 className="text-base font-semibold">{title}</h2>
          {about && <p className="max-w-2xl text-muted">{about}</p>}
        </div>
        {actions && <Buttons>{actions}</Buttons>}
      </div>
      {children}
    </section>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="grid grid-cols-2 gap-x-6 gap-y-3 rounded-lg border bg-panel p-4 lg:grid-cols-3">
      {Object.entries(facts).map(([name, value]) => (
        <div key={name}>
          <dt className="text-xs text-muted">{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Rows({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <ul aria-label={label} className="divide-y rounded-lg border">
      {children}
    </ul>
  );
}

interface TitleProps {
  title: string;
  href?: string;
  badges?: ReactNode;
  /** Short facts, shown on one line under the title. */
  details?: ReactNode[];
  children?: ReactNode;
}

/** What names a row, in a list or a table. */
export function RowTitle({ title, href, badges, details = [], children }: TitleProps): ReactNode {
  const shown = details.filter(Boolean);
  return (
    <div className="grid grow basis-48 gap-0.5">
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        {href ? (
          <Link href={href} className="py-0.5 font-medium text-accent hover:underline">
            <bdi>{title}</bdi>
          </Link>
        ) : (
          <bdi className="font-medium">{title}</bdi>
        )}
        {badges}
      </div>
      {shown.length > 0 && (
        <div className="flex flex-wrap gap-x-4 text-[0.8125rem] text-muted">
          {shown.map((detail, index) => (
            <bdi key={index}>{detail}</bdi>
          ))}
        </div>
      )}
      {children}
    </div>
  );
}

export function Row({ actions, ...title }: TitleProps & { actions?: ReactNode }): ReactNode {
  return (
    <li className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-2.5">
      <RowTitle {...title} />
      {actions && <Buttons>{actions}</Buttons>}
    </li>
  );
}
