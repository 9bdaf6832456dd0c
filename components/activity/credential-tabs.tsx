'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { Loaded } from '@/components/api/loaded';
import { ActionButton } from '@/components/ui/action-button';
import { ButtonLink, Buttons } from '@/components/ui/button';
import { count } from '@/components/ui/format';
import { Empty, Notice } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { PageTabs } from '@/components/ui/tabs';
import { Time } from '@/components/ui/time';
import type { StoredCredential } from '@/lib/access/credentials/stored-principal';
import { itemPath } from '@/lib/knowledge/items/citation';
import type { Use } from '@/lib/oversight/usage/credential-use';
import { CallsChart } from './calls-chart';
import { ChildrenSection } from './children';
import { ReachSection } from './reach';

const MAX_NAMED = 10;

function Unused({ path, unused: { libraries, tools } }: { path: string; unused: Use['unused'] }): ReactNode {
  return (
    libraries.length + tools.length > 0 && (
      <Notice tone="warn">
        It has more than it needs. In 30 days it has not used:
        <ul className="list-inside list-disc">
          {libraries.slice(0, MAX_NAMED).map(({ uid, name }) => (
            <li key={uid}>
              the library <bdi>{name}</bdi>
            </li>
          ))}
          {libraries.length > MAX_NAMED && <li>{libraries.length - MAX_NAMED} more libraries</li>}
          {tools.length > 0 && <li>the tools {tools.join(', ')}</li>}
        </ul>
        <Buttons>
          <ActionButton work={() => callApi('POST', `${path}/remove-unused`)}>
            Remove what is unused
          </ActionButton>
        </Buttons>
      </Notice>
    )
  );
}

function Activity({ path, id }: { path: string; id: string }): ReactNode {
  return (
    <Loaded<Use> path={`${path}/use`}>
      {(use) => (
        <>
          <Unused path={path} unused={use.unused} />
          <Section
            title="Calls"
            actions={<ButtonLink href={`/audit?q=${id}`}>See its audit trail</ButtonLink>}
          >
            <CallsChart {...use} />
          </Section>
          <Section title="Items retrieved lately">
            {use.items.length === 0 ? (
              <Empty title="It has retrieved nothing" />
            ) : (
              <Rows label="Items retrieved">
                {use.items.map(({ item_uid, library_uid, title, times, last_at }) => (
                  <Row
                    key={item_uid}
                    title={title ?? 'An item that is deleted, or not yours to see'}
                    href={title ? itemPath(library_uid, item_uid) : undefined}
                    details={[count(times, 'time'), <Time key="at" at={last_at} />]}
                  />
                ))}
              </Rows>
            )}
          </Section>
        </>
      )}
    </Loaded>
  );
}

/** A credential's own controls, beside what it reaches, did and handed out. */
export function CredentialTabs({
  kind,
  id,
  beyondReach,
  handedOut,
  children,
}: StoredCredential & { beyondReach?: ReactNode; handedOut?: ReactNode; children: ReactNode }): ReactNode {
  const path = `/api/v1/credentials/${kind}/${id}`;
  return (
    <PageTabs
      label="Credential"
      panels={{
        Settings: children,
        Reach: (
          <>
            {beyondReach}
            <ReachSection path={path} />
          </>
        ),
        Activity: <Activity path={path} id={id} />,
        'Handed out': (
          <>
            {handedOut}
            <ChildrenSection path={path} />
          </>
        ),
      }}
    />
  );
}
