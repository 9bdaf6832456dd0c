'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { credentialHref } from '@/components/activity/reach';
import { ApiError } from '@/components/api/call-api';
import { Loaded } from '@/components/api/loaded';
import { useAction } from '@/components/api/use-action';
import { Field, Form } from '@/components/ui/form';
import { Link } from '@/components/ui/link';
import { PagedList } from '@/components/ui/paged-list';
import { Empty, Notice } from '@/components/ui/status';
import { Facts, Row, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Page } from '@/lib/platform/schemas/paging';
import type { ExplainedRefusal, RefusalRecord } from '@/lib/oversight/usage/explain-refusal';

export function RefusalList({ initial, limit }: { initial?: Page<RefusalRecord>; limit: number }): ReactNode {
  return (
    <PagedList
      label="refusals"
      searchable={false}
      path={`/api/v1/refusals?limit=${limit}`}
      initial={initial}
      empty={<Empty title="No request was refused" />}
    >
      {(refusal) => (
        <Row
          key={refusal.request_id}
          title={refusal.cause}
          href={`/audit?request_id=${refusal.request_id}`}
          details={[
            refusal.credential?.name,
            `${refusal.method} ${refusal.route}`,
            refusal.address,
            <Time key="at" at={refusal.at} />,
          ]}
        />
      )}
    </PagedList>
  );
}

function Explanation({
  cause,
  remedy,
  credential,
  caused_by: event,
  ...refusal
}: ExplainedRefusal): ReactNode {
  const href = credential && credentialHref(credential);
  const name = <bdi>{credential?.name ?? 'Not recognised'}</bdi>;
  return (
    <>
      <Notice tone="warn">
        <p>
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
          Request: `${refusal.method} ${refusal.route}`,
          From: refusal.address,
          Refused: <Time at={refusal.at} />,
          Reason: <code>{refusal.reason}</code>,
        }}
      />
    </>
  );
}

export function RefusalLookup({ requestId = '' }: { requestId?: string }): ReactNode {
  const router = useRouter();
  async function look({ request_id: typed = '' }: Record<string, string>): Promise<void> {
    // People paste the whole error.
    const id = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i.exec(typed)?.[0];
    if (!id)
      throw new ApiError('No id.', 400, {
        request_id: ['This holds no request id. One looks like 7d9f1c2e-4b3a-4c5d-8e6f-0a1b2c3d4e5f.'],
      });
    router.push(`/audit?request_id=${id}`);
  }
  return (
    <Section title="Why was it refused?">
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
