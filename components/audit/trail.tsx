'use client';

import { DownloadIcon } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { withQuery } from '@/components/api/call-api';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { buttonClass } from '@/components/ui/button';
import { Field, SelectField } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { Link } from '@/components/ui/link';
import { Badge, Empty } from '@/components/ui/status';
import { Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { useScriptReady } from '@/components/ui/use-script-ready';
import { useSettled } from '@/components/ui/use-settled';
import { useUrlState } from '@/components/ui/use-url-state';
import { AUDIT_ACTIONS } from '@/lib/access/audit/actions';
import type { DescribedEvent } from '@/lib/oversight/audit/list-audit';

const labelOf = (action: string): string =>
  capitalised(
    action.replace('totp', 'authenticator app').replace('jwt', 'JWT').replace('child', 'child token'),
  );

function timeOf(date: string | undefined, time: string): string | undefined {
  const at = new Date(`${date}T${time}`);
  return Number.isNaN(at.getTime()) ? undefined : at.toISOString();
}

function Sentence({ event: { sentence = [], outcome } }: { event: DescribedEvent }): ReactNode {
  return (
    <p>
      {sentence.map(({ text, is_name, href }, index) => {
        const words = is_name ? <bdi className="font-medium">{text}</bdi> : text;
        return <Fragment key={index}>{href ? <Link href={href}>{words}</Link> : words}</Fragment>;
      })}{' '}
      {/conflict|reused/.test(outcome) && <Badge tone="warn">{capitalised(outcome)}</Badge>}
    </p>
  );
}

export function Trail({ initial }: { initial?: FirstView<DescribedEvent> }): ReactNode {
  const { values, set } = useUrlState();
  // Only the browser knows when the viewer's days begin.
  const days = useScriptReady() ? values : {};
  const bind = (name: string) => ({
    name,
    value: values[name] ?? '',
    onChange: ({ target }: { target: { value: string } }) =>
      set({ [name]: target.value, page: undefined }, { replace: true }),
  });
  const filter = {
    q: useSettled(values.q ?? ''),
    action: values.action,
    username: useSettled(values.username ?? ''),
    since: timeOf(days.since, '00:00:00'),
    until: timeOf(days.until, '23:59:59.999'),
  };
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
            ...AUDIT_ACTIONS.map((action): [string, string] => [action, labelOf(action)]),
          ]}
          {...bind('action')}
        />
        <Field label="From" type="date" {...bind('since')} />
        <Field label="To" type="date" {...bind('until')} />
        <Field label="By user" maxLength={200} {...bind('username')} />
      </div>
      <DataTable<DescribedEvent>
        label="changes"
        searchable={false}
        path={withQuery('/api/v1/audit', { ...filter, sentences: 'true' })}
        initial={initial}
        empty={<Empty title="No change matches" />}
        keyOf={({ seq }) => String(seq)}
        columns={[
          { header: 'What happened', cell: (event) => <Sentence event={event} /> },
          { header: 'When', selfEvident: true, cell: ({ at }) => <Time at={at} /> },
        ]}
      />
    </Section>
  );
}
