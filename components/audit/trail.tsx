'use client';

import { DownloadIcon } from 'lucide-react';
import Link from 'next/link';
import { useState, type ReactNode } from 'react';
import { withQuery } from '@/components/api/call-api';
import { buttonClass } from '@/components/ui/button';
import { Field, SelectField } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge, Empty } from '@/components/ui/status';
import { Row, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { AUDIT_ACTIONS } from '@/lib/access/audit/actions';
import type { AuditRecord } from '@/lib/oversight/audit/list-audit';
import type { Page } from '@/lib/platform/schemas/paging';

const MAX_DETAIL_CHARS = 200;

function detailsOf({ details }: AuditRecord): string {
  const shown = Object.entries(details).filter(
    ([name, value]) => name !== 'name' && value !== null && String(value) !== '',
  );
  const text = shown.map(([name, value]) => `${name}: ${String(value)}`).join('; ');
  return text.length > MAX_DETAIL_CHARS ? `${text.slice(0, MAX_DETAIL_CHARS).toWellFormed()}…` : text;
}

function timeOf(date: string | undefined, time: string): string | undefined {
  const at = new Date(`${date}T${time}`);
  return Number.isNaN(at.getTime()) ? undefined : at.toISOString();
}

interface TrailProps {
  initial: Page<AuditRecord>;
  q?: string;
  viewer: { id: string; admin: boolean };
}

/** A token's page opens only for its user and for admins, so others get no link. */
function Actor({ event, viewer }: { event: AuditRecord; viewer: TrailProps['viewer'] }): ReactNode {
  const linked = event.credential_kind === 'token' && (viewer.admin || viewer.id === event.user_id);
  return (
    <>
      By {event.username}, with{' '}
      {linked ? (
        <Link
          href={`/profile/tokens/${event.credential_id}`}
          prefetch={false}
          className="text-accent underline"
        >
          this token
        </Link>
      ) : (
        event.credential_kind.replace('_', ' ')
      )}
    </>
  );
}

export function Trail({ initial, q, viewer }: TrailProps): ReactNode {
  const [typed, setTyped] = useState<Record<string, string | undefined>>({ q });
  const bind = (name: string) => ({
    name,
    value: typed[name] ?? '',
    onChange: (event: { target: { value: string } }) => setTyped({ ...typed, [name]: event.target.value }),
  });
  const filter = {
    q: typed.q,
    action: typed.action,
    username: typed.username,
    since: timeOf(typed.since, '00:00:00'),
    until: timeOf(typed.until, '23:59:59.999'),
  };
  const path = withQuery('/api/v1/audit', filter);
  const exportLink = (format: string, label: string): ReactNode => (
    <a download href={withQuery('/api/v1/audit/export', { ...filter, format })} className={buttonClass()}>
      <DownloadIcon /> {label}
    </a>
  );
  return (
    <Section
      title="Changes"
      actions={
        <>
          {exportLink('csv', 'CSV')}
          {exportLink('jsonl', 'JSON Lines')}
        </>
      }
    >
      <div className="grid grid-cols-2 gap-3 lg:grid-cols-5">
        <Field label="Name or id" maxLength={200} {...bind('q')} />
        <SelectField
          label="Action"
          options={[
            ['', 'Any'],
            ...AUDIT_ACTIONS.map((action): [string, string] => [action, capitalised(action)]),
          ]}
          {...bind('action')}
        />
        <Field label="From" type="date" {...bind('since')} />
        <Field label="To" type="date" {...bind('until')} />
        <Field label="By user" maxLength={200} {...bind('username')} />
      </div>
      <PagedList
        key={path}
        label="changes"
        searchable={false}
        path={path}
        initial={path === withQuery('/api/v1/audit', { q }) ? initial : undefined}
        empty={<Empty title="No change matches" />}
      >
        {(event) => (
          <Row
            key={event.seq}
            title={capitalised(event.action)}
            badges={
              <>
                <Badge tone={/conflict|reused/.test(event.outcome) ? 'warn' : 'plain'}>
                  {capitalised(event.outcome)}
                </Badge>
                <bdi>{String(event.details.name ?? '')}</bdi>
              </>
            }
            details={[
              <Actor key="by" event={event} viewer={viewer} />,
              <Time key="at" at={event.at} />,
              detailsOf(event),
            ]}
          />
        )}
      </PagedList>
    </Section>
  );
}
