'use client';

import type { ReactNode } from 'react';
import { CredentialStatus, RefusedNotice } from '@/components/access/credential-status';
import { CredentialTabs } from '@/components/activity/credential-tabs';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useEdit } from '@/components/api/use-edit';
import { useResource } from '@/components/api/use-resource';
import { useViewer } from '@/components/shell/viewer';
import { Form, Saved } from '@/components/ui/form';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed, Time } from '@/components/ui/time';
import type { Connection } from '@/lib/accounts/oauth/connection-schemas';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import { RevokeConnection } from './connection-list';
import { GrantFields, type ConnectionGrant } from './grant-fields';

export function ConnectionDetail({
  initial,
  libraries,
}: {
  initial: Connection;
  libraries: LibraryOption[];
}): ReactNode {
  const path = `/api/v1/connections/${initial.id}`;
  const connection = useResource(path, initial);
  const action = useAction({ reload: false });
  const { changes, saved, change, markSaved } = useEdit<ConnectionGrant>();
  const own = useViewer().username === connection.username;
  const active = connection.status === 'active';
  return (
    <PageFrame
      title={connection.name}
      badges={<CredentialStatus of={connection} />}
      parent={
        own
          ? { href: '/profile/connections', label: 'Connections' }
          : { href: '/admin/connections', label: 'All connections' }
      }
      actions={active && <RevokeConnection connection={connection} />}
    >
      <RefusedNotice of={connection} />
      <Facts
        facts={{
          Owner: connection.username,
          'Returns to': connection.return_host ?? 'A device',
          Approved: <Time at={connection.created_at} />,
          'Last used': <LastUsed of={connection} />,
        }}
      />
      <CredentialTabs kind="oauth" id={connection.id}>
        {own && active && (
          <Form
            action={action}
            fields={['allowed_libraries']}
            submit="Save changes"
            aside={<Saved when={saved} />}
            onSubmit={() => callApi('PATCH', path, changes).then(markSaved)}
          >
            <GrantFields grant={{ ...connection, ...changes }} libraries={libraries} onChange={change} />
          </Form>
        )}
      </CredentialTabs>
    </PageFrame>
  );
}
