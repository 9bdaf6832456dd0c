'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { ButtonLink } from '@/components/ui/button';
import { count } from '@/components/ui/format';
import { Badge } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { LastUsed } from '@/components/ui/time';
import type { Overview } from '@/lib/oversight/usage/overview';

function Step({
  title,
  done,
  about,
  children,
}: {
  title: string;
  done: boolean;
  about: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <Row
      title={title}
      badges={<Badge tone={done ? 'good' : 'plain'}>{done ? 'Done' : 'To do'}</Badge>}
      details={[about]}
      actions={!done && children}
    />
  );
}

export function Checklist({ overview }: { overview: Overview }): ReactNode {
  const { item_count: items, has_client: hasClient, last_call: call } = overview;
  const { publicUrl } = useViewer();
  return (
    <Section title="Get started" about="Three steps to an agent that searches your documents.">
      <Rows label="First steps">
        <Step
          title="1. Add documents"
          done={items > 0}
          about={
            items > 0
              ? `${count(items, 'item')} to search.`
              : 'Try it out on the manual, or upload files of your own.'
          }
        >
          <ActionButton look="primary" work={() => callApi('POST', '/api/v1/sample-library')}>
            Add the manual
          </ActionButton>
          <ButtonLink href="/libraries">Upload files</ButtonLink>
        </Step>
        <Step
          title="2. Connect a client"
          done={call !== null}
          about={
            <>
              Paste <code>{publicUrl}/mcp</code> into an MCP client, or give it a token.
              {hasClient && !call && ' You have a credential, but no client has used it yet.'}
            </>
          }
        >
          <ButtonLink look={items > 0 ? 'primary' : 'plain'} href="/profile/tokens/add">
            Generate API Token
          </ButtonLink>
        </Step>
        <Step
          title="3. See its first call"
          done={call !== null}
          about={
            call ? (
              <>
                <bdi>{call.name}</bdi> called <LastUsed of={call} />.
              </>
            ) : (
              'It shows here as soon as it arrives.'
            )
          }
        />
      </Rows>
    </Section>
  );
}
