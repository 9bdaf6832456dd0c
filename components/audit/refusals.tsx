'use client';

import type { ReactNode } from 'react';
import { ApiError } from '@/components/api/call-api';
import { Loaded } from '@/components/api/loaded';
import { useAction } from '@/components/api/use-action';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { Field, Form } from '@/components/ui/form';
import { Link } from '@/components/ui/link';
import { Empty, Notice } from '@/components/ui/status';
import { Facts, RowTitle, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { useUrlState } from '@/components/ui/use-url-state';
import type { ExplainedRefusal, RefusalRecord } from '@/lib/oversight/usage/explain-refusal';
import { credentialPage } from '@/lib/platform/config/console-paths';

export function RefusalList({
  initial,
  limit,
}: {
  initial?: FirstView<RefusalRecord>;
  limit: number;
}): ReactNode {
  return (
    <DataTable<RefusalRecord>
      label="refusals"
      prefix="refusals_"
      searchable={false}
      path="/api/v1/refusals"
      pageSize={limit}
      initial={initial}
      empty={<Empty title="No request was refused" />}
      keyOf={({ request_id }) => request_id}
      columns={[
        {
          header: 'Why',
          cell: ({ cause, request_id, credential, method, route, address }) => (
            <RowTitle
              title={cause}
              href={`/audit?tab=refusals&request_id=${request_id}`}
              details={[credential?.name, `${method} ${route}`, address]}
            />
          ),
        },
        { header: 'When', selfEvident: true, cell: ({ at }) => <Time at={at} /> },
      ]}
    />
  );
}

function Explanation({
  cause,
  remedy,
  credential,
  caused_by: event,
  refused,
  ...refusal
}: ExplainedRefusal): ReactNode {
  const href = credential && credentialPage(credential);
  const name = <bdi>{credential?.name ?? (refused ? 'Not recognised' : 'Not checked')}</bdi>;
  return (
    <>
      <Notice tone={refused ? 'warn' : 'info'}>
        <p>
          {!refused && 'This request failed, but it was not refused for its credential. '}
          <strong>{cause}</strong>{' '}
          {event && (
            <>
              That was done by {event.username}, <Time at={event.at} />.
            </>
          )}
        </p>
        <p>{remedy}</p>
      </Notice>
      <Facts
        facts={{
          Credential: <p>{href ? <Link href={href}>{name}</Link> : name}</p>,
          ...(refusal.username && { User: refusal.username }),
          Request:
            refusal.route === 'other'
              ? `${refusal.method} of a route that does not exist`
              : `${refusal.method} ${refusal.route}`,
          From: refusal.address,
          [refused ? 'Refused' : 'Failed']: <Time at={refusal.at} />,
          Reason: <code>{refusal.reason}</code>,
        }}
      />
    </>
  );
}

export function RefusalLookup(): ReactNode {
  const {
    values: { request_id: requestId = '' },
    set,
  } = useUrlState();
  async function look({ request_id: typed = '' }: Record<string, string>): Promise<void> {
    // People paste the whole error, which may name other ids before its own.
    const id = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i.exec(
      /request.id\W.*/is.exec(typed)?.[0] ?? typed,
    )?.[0];
    set({ request_id: id });
    if (!id)
      throw new ApiError('No id.', 400, {
        request_id: ['This holds no request id. One looks like 7d9f1c2e-4b3a-4c5d-8e6f-0a1b2c3d4e5f.'],
      });
  }
  return (
    <Section title="Why did a request fail?">
      <Form action={useAction()} fields={['request_id']} submit="Look up" look="plain" onSubmit={look}>
        <Field
          key={requestId}
          label="Request id"
          name="request_id"
          defaultValue={requestId}
          hint="From the error's request_id, or its X-Request-Id header."
        />
      </Form>
      {requestId && (
        <Loaded<ExplainedRefusal> path={`/api/v1/refusals/${encodeURIComponent(requestId)}`}>
          {(refusal) => <Explanation {...refusal} />}
        </Loaded>
      )}
    </Section>
  );
}
