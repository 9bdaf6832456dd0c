'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { Loaded } from '@/components/api/loaded';
import { FormDialog } from '@/components/ui/dialog';
import { count } from '@/components/ui/format';
import { Empty } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { ChildList } from '@/lib/accounts/children/child-schemas';

type Child = ChildList['data'][number];

const MAX_NAMED_TOOLS = 3;

function Branch({ all, parent }: { all: Child[]; parent?: Child }): ReactNode {
  const children = all.filter((child) => child.parent_id === (parent?.id ?? null));
  return (
    children.length > 0 && (
      <Rows label={parent ? `Child tokens of ${parent.name}` : 'Child tokens'}>
        {children.map((child) => (
          <li key={child.id}>
            <ul>
              <Row
                title={child.name}
                details={[
                  child.scopes.join(', '),
                  `at most ${count(child.allowed_libraries.length, 'library', 'libraries')}`,
                  child.allowed_tools.length > MAX_NAMED_TOOLS
                    ? `at most ${count(child.allowed_tools.length, 'tool', 'tools')}`
                    : child.allowed_tools.join(', '),
                  <LastUsedNote key="used" of={child} />,
                  <>
                    Expires <Time at={child.expires_at} />
                  </>,
                ]}
                actions={
                  <FormDialog
                    button="Revoke"
                    of={child.name}
                    look="danger"
                    title={
                      <>
                        Revoke <bdi>{child.name}</bdi>?
                      </>
                    }
                    about={
                      <>
                        It and the child tokens below it are refused from their next call.{' '}
                        <LastUsedNote of={child} />.
                      </>
                    }
                    submit="Revoke child token"
                    onSubmit={() => callApi('DELETE', `/mcp/child-tokens/${child.id}`)}
                  />
                }
              />
            </ul>
            <div className="pr-2 pb-2 pl-4 empty:hidden sm:pl-8">
              <Branch all={all} parent={child} />
            </div>
          </li>
        ))}
      </Rows>
    )
  );
}

export function ChildrenSection({ path }: { path: string }): ReactNode {
  return (
    <Section
      title="Child tokens"
      about="What its agents have handed to sub-agents. Each has no more than this credential has now, and ends when it does."
    >
      <Loaded<ChildList> path={`${path}/children`}>
        {({ data }) =>
          data.length > 0 ? (
            <Branch all={data} />
          ) : (
            <Empty title="No live child tokens">
              An agent makes one with <code>POST /mcp/child-tokens</code>.
            </Empty>
          )
        }
      </Loaded>
    </Section>
  );
}
