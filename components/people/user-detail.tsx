'use client';

import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useResource } from '@/components/api/use-resource';
import { EndAccess } from '@/components/sessions/end-access';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { Button, Buttons } from '@/components/ui/button';
import { capitalised, count } from '@/components/ui/format';
import { Badge, Notice } from '@/components/ui/status';
import { Facts, PageFrame, Row, Rows, Section } from '@/components/ui/structure';
import { LastUsedNote, Time } from '@/components/ui/time';
import type { Holdings } from '@/lib/accounts/leaving/holdings';
import type { Transfer } from '@/lib/accounts/leaving/transfer';
import { groupPage } from '@/lib/platform/config/console-paths';
import { IssueToken } from './issue-token';
import { DisableUser, ownedBy, TransferHoldings } from './leaving';
import { userApi } from './paths';
import {
  AddPassword,
  ChangeRole,
  EditUser,
  ResetLink,
  ResetPassword,
  ResetSecondFactor,
  UnlinkIdentity,
} from './user-actions';
import { UserBadges } from './user-list';

const MAX_SHOWN = 25;

type Held = { key: string; title: string; href: string; badges?: ReactNode; details?: ReactNode[] };

function HeldSection({
  title,
  rows,
  actions,
}: {
  title: string;
  rows: Held[];
  actions?: ReactNode;
}): ReactNode {
  const [all, setAll] = useState(false);
  return (
    <Section title={title} about={rows.length === 0 && 'None.'} actions={actions}>
      {rows.length > 0 && (
        <Rows label={title}>
          {rows.slice(0, all ? undefined : MAX_SHOWN).map(({ key, ...row }) => (
            <Row key={key} {...row} />
          ))}
        </Rows>
      )}
      {!all && rows.length > MAX_SHOWN && (
        <Buttons>
          <Button onClick={() => setAll(true)}>Show all {rows.length}</Button>
        </Buttons>
      )}
    </Section>
  );
}

const credentialRows = (credentials: Holdings['tokens'], path: string, badges?: ReactNode): Held[] =>
  credentials.map((each) => ({
    key: each.id,
    title: each.name,
    href: `${path}/${each.id}`,
    badges,
    details: [<LastUsedNote key="used" of={each} />],
  }));

const libraryRows = ({ libraries }: Holdings): Held[] =>
  libraries.map(({ uid, name, role, workspace_id, groups }) => ({
    key: uid,
    title: name,
    href: `/libraries/${uid}`,
    badges: <Badge>{role ? capitalised(role) : 'Shared'}</Badge>,
    details: [
      workspace_id !== null && `Workspace ${workspace_id}`,
      groups.length > 0 && `Through ${groups.join(', ')}`,
    ],
  }));

export function UserDetail({ initial }: { initial: Holdings }): ReactNode {
  const holdings = useResource(userApi(initial.user.username, '/holdings'), initial);
  const { username: me, signedIn } = useViewer();
  const [moved, setMoved] = useState<Transfer & { to: string }>();
  const { user, last_sign_in_at: signedInAt } = holdings;
  const { username } = user;
  const owned = ownedBy(holdings);
  const deleted = user.disabled_by.includes('deleted');
  const refused = !user.active && <Badge tone="bad">Owner disabled</Badge>;
  const { totp, passkeys } = holdings.second_factor;
  const factors = [
    totp && 'Authenticator app',
    passkeys.length > 0 && count(passkeys.length, 'passkey'),
  ].filter(Boolean);
  const enable = (
    <ActionButton
      aria-label={`Enable ${username}`}
      work={() => callApi('PATCH', userApi(username), { active: true })}
    >
      Enable
    </ActionButton>
  );
  return (
    <PageFrame
      title={username}
      badges={<UserBadges user={user} />}
      parent={{ href: '/admin/users', label: 'Users' }}
      actions={
        <>
          <EditUser user={user} />
          {signedIn && <ChangeRole holdings={holdings} />}
        </>
      }
    >
      {moved && (
        <Notice tone="good">
          {count(moved.libraries, 'library', 'libraries')} and {count(moved.teams, 'team')} went to {moved.to}
          .{moved.teams_to_rotate.length > 0 && ' The teams below work again once they are rotated.'}
        </Notice>
      )}
      {moved && moved.teams_to_rotate.length > 0 && (
        <HeldSection
          title="Teams to rotate"
          rows={moved.teams_to_rotate.map(({ id, name }) => ({ key: id, title: name, href: `/teams/${id}` }))}
        />
      )}
      {!user.active && owned && (
        <Notice tone="warn">
          They are disabled, and still own {owned}. Choose Transfer to hand those on.
        </Notice>
      )}
      {deleted && (
        <Notice>Your provider deleted this user over SCIM, which ended the account for good.</Notice>
      )}
      {holdings.provisioned && (
        <Notice>
          {user.disabled_by.includes('scim')
            ? 'Your provider has deactivated this account over SCIM, and only it can undo that.'
            : 'Your provider manages this account over SCIM, and disables it when the person leaves.'}
        </Notice>
      )}
      <Facts
        facts={{
          'Display name': <bdi>{user.display_name ?? 'None'}</bdi>,
          Email: <bdi>{user.email ?? 'None'}</bdi>,
          'Last sign-in': signedInAt ? <Time at={signedInAt} /> : 'Never',
        }}
      />
      <Rows label="Account">
        {holdings.signs_on && (
          <Row
            title="Single sign-on"
            details={['An identity at your provider leads to this account.']}
            actions={signedIn && !deleted && <UnlinkIdentity username={username} />}
          />
        )}
        {!holdings.has_password && (
          <Row
            title="Password"
            details={['None.']}
            actions={signedIn && me !== username && !deleted && <AddPassword username={username} />}
          />
        )}
        {holdings.has_password && signedIn && me !== username && (
          <Row
            title="Password"
            details={['A reset link lets them choose a new one, and lasts a day.']}
            actions={
              <>
                {user.active && <ResetLink username={username} />}
                <ResetPassword username={username} />
              </>
            }
          />
        )}
        <Row
          title="Second factor"
          details={factors.length > 0 ? factors : ['None.']}
          actions={
            factors.length > 0 && signedIn && me !== username && <ResetSecondFactor username={username} />
          }
        />
        <Row
          title="Leaving"
          details={[owned ? `They own ${owned}.` : 'They own no library and no team.']}
          actions={
            <>
              {owned && signedIn && <TransferHoldings holdings={holdings} onMoved={setMoved} />}
              <EndAccess username={username} />
              {!deleted &&
                (user.disabled_by.includes('admin') || (!user.active && !holdings.provisioned) ? (
                  enable
                ) : (
                  <DisableUser holdings={holdings} onMoved={setMoved} />
                ))}
            </>
          }
        />
      </Rows>
      <HeldSection
        title="Groups"
        rows={holdings.groups.map((name) => ({ key: name, title: name, href: groupPage(name) }))}
      />
      <HeldSection title="Libraries and workspaces" rows={libraryRows(holdings)} />
      <HeldSection title="Teams" rows={credentialRows(holdings.teams, '/teams', refused)} />
      <HeldSection
        title="Tokens"
        rows={credentialRows(holdings.tokens, '/profile/tokens', refused)}
        actions={signedIn && user.active && <IssueToken username={username} />}
      />
      <HeldSection
        title="Connections"
        rows={credentialRows(holdings.connections, '/profile/connections', refused)}
      />
      {holdings.issued_tokens.length > 0 && (
        <HeldSection
          title="Tokens that they issued to others"
          rows={credentialRows(holdings.issued_tokens, '/profile/tokens')}
        />
      )}
      {holdings.seen_teams.length > 0 && (
        <HeldSection
          title="Other teams whose JWT they have seen"
          rows={credentialRows(holdings.seen_teams, '/teams')}
        />
      )}
    </PageFrame>
  );
}
