'use client';

import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { DeadEnd, Doorway } from '@/components/shell/doorway';
import { Button } from '@/components/ui/button';
import { Form } from '@/components/ui/form';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import type { ConsentRequest } from '@/lib/accounts/oauth/approve';
import { GrantFields, type ConnectionGrant } from './grant-fields';

interface ConsentProps {
  request: ConsentRequest;
  username: string;
  libraries: LibraryOption[];
  subject: { uid: string } | { userCode: string };
}

export function Consent({ request, username, libraries, subject }: ConsentProps): ReactNode {
  const action = useAction();
  const [grant, setGrant] = useState<ConnectionGrant>({
    scopes: request.asksToWrite ? ['read', 'write'] : ['read'],
    allowed_libraries: [],
    all_libraries: false,
    allowed_tools: [],
  });
  const [approved, setApproved] = useState<boolean>();

  async function decide(approve: boolean): Promise<void> {
    const decision = { approve, ...(approve && grant) };
    // A script navigates, not the form: Chromium would hold the client's address to our `form-action` policy.
    if ('uid' in subject)
      window.location.assign(
        (await callApi<{ redirect_to: string }>('POST', `/connect/${subject.uid}/decision`, decision))
          .redirect_to,
      );
    else await callApi('POST', '/api/v1/device-approvals', { ...decision, user_code: subject.userCode });
    setApproved(approve);
  }

  if (approved !== undefined)
    return (
      <DeadEnd title={approved ? 'Connected' : 'Declined'}>
        You can go back to <bdi>{request.name}</bdi>, and close this page.
      </DeadEnd>
    );
  return (
    <Doorway
      title={
        <>
          Connect <bdi>{request.name}</bdi>?
        </>
      }
    >
      <p>
        It will act as <strong>{username}</strong>.{' '}
        {'userCode' in subject ? (
          <>
            Approve only if a device of yours shows the code <strong>{subject.userCode}</strong>.
          </>
        ) : (
          <>
            You will return to <strong>{request.returnHost}</strong>.
          </>
        )}
      </p>
      <p className="text-muted">
        {request.publisher ? (
          <>
            Its details are published by <strong>{request.publisher}</strong>.
          </>
        ) : (
          'The client chose its own name.'
        )}{' '}
        Go on only if you started this yourself.
      </p>
      <Form
        action={action}
        fields={['allowed_libraries']}
        submit="Approve"
        aside={<Button onClick={() => void action.run(() => decide(false))}>Deny</Button>}
        onSubmit={() => decide(true)}
      >
        <GrantFields
          grant={grant}
          libraries={libraries}
          onChange={(change) => setGrant({ ...grant, ...change })}
        />
      </Form>
    </Doorway>
  );
}
