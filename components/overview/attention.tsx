'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { RevokeConnection } from '@/components/connections/connection-list';
import { RetryOrDismiss } from '@/components/jobs/job-list';
import { NameOwner } from '@/components/libraries/rescue-library';
import { EndOverlap, OverlapNote } from '@/components/reveal/end-overlap';
import { useViewer } from '@/components/shell/viewer';
import { PauseTeam, RotateTeam } from '@/components/teams/team-parts';
import { ExtendToken, RevokeTokenNow, SetExpiry } from '@/components/tokens/token-fixes';
import { ActionButton } from '@/components/ui/action-button';
import { ButtonLink } from '@/components/ui/button';
import { Link } from '@/components/ui/link';
import { Badge, Empty } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { LastUsedNote, Time, type Used } from '@/components/ui/time';
import type { Attention } from '@/lib/oversight/usage/attention';
import { credentialPage, libraryPage } from '@/lib/platform/config/console-paths';

type RowOf<Name extends keyof Attention> = Attention[Name]['data'][number];

interface Concern<T> {
  title: string;
  /** Whether something is broken or about to break, rather than merely untidy. */
  urgent?: boolean;
  /** The list that has them all, and its query. */
  list?: [keyof typeof LISTS, string];
  row(thing: T, everyone: boolean): ReactNode;
}

/** The user's own list, and the admin's. */
const LISTS = {
  token: ['/profile/tokens', '/admin/tokens'],
  team: ['/teams', '/admin/teams'],
  oauth: ['/profile/connections', '/admin/connections'],
  library: ['/libraries', '/libraries'],
} as const;

type Credential = Used & { id: string; name: string } & ({ username: string } | { owner: string });

function credentialRow<T extends Credential>(
  kind: string,
  fix: (credential: T) => ReactNode,
  note?: (credential: T) => ReactNode,
): Concern<T>['row'] {
  return (credential, everyone) => (
    <Row
      key={credential.id}
      title={credential.name}
      href={credentialPage({ kind, id: credential.id })}
      details={[
        everyone && `Of ${'owner' in credential ? credential.owner : credential.username}`,
        note ? note(credential) : <LastUsedNote of={credential} />,
      ]}
      actions={fix(credential)}
    />
  );
}

function NoticeRow({
  notice,
  everyone,
  children,
}: {
  notice: RowOf<'exposed_secrets' | 'tokens_changed_at_upgrade'>;
  everyone: boolean;
  children: ReactNode;
}): ReactNode {
  const { id, at, username, credential } = notice;
  const title = credential.kind === 'link' ? `The link for ${credential.name}` : credential.name;
  return (
    <Row
      title={title}
      href={credentialPage(credential)}
      details={[everyone && username && `Of ${username}`, <Time key="at" at={at} />, children]}
      actions={
        useViewer().signedIn && (
          <ActionButton
            aria-label={`Dismiss the notice about ${title}`}
            work={() => callApi('DELETE', `/api/v1/notices/${id}`)}
          >
            Dismiss
          </ActionButton>
        )
      }
    />
  );
}

/** The most pressing first. */
const CONCERNS: { [Name in keyof Attention]: Concern<RowOf<Name>> } = {
  exposed_secrets: {
    title: 'Secrets that someone tried to store',
    urgent: true,
    row: (notice, everyone) => (
      <NoticeRow key={notice.id} notice={notice} everyone={everyone}>
        {notice.sent_by} sent its secret in a {notice.sent_in}, which was refused. It still works, so replace
        it.
      </NoticeRow>
    ),
  },
  teams_to_rotate_soon: {
    title: 'Teams whose JWT is about to end',
    urgent: true,
    list: ['team', 'concern=rotation_due'],
    row: credentialRow(
      'team',
      (team) => <RotateTeam team={team} />,
      (team) => (
        <>An admin who was shown it is gone, so it ends {team.rotate_by && <Time at={team.rotate_by} />}</>
      ),
    ),
  },
  tokens_changed_at_upgrade: {
    title: 'Tokens that the upgrade changed',
    urgent: true,
    row: (notice, everyone) => (
      <NoticeRow key={notice.id} notice={notice} everyone={everyone}>
        {notice.kept_manage
          ? 'It looks after teams, so it kept the manage scope and lost its libraries and tools. It no longer searches.'
          : 'It lists libraries or tools, so it got the ingest scope in place of manage.'}
      </NoticeRow>
    ),
  },
  tokens_with_old_secret_in_use: {
    title: 'Tokens whose old secret is still in use',
    urgent: true,
    list: ['token', 'concern=old_secret_in_use'],
    row: credentialRow(
      'token',
      (token) => <EndOverlap kind="token" of={token} />,
      (token) => <OverlapNote kind="token" of={token} />,
    ),
  },
  teams_with_old_secret_in_use: {
    title: 'Teams whose old JWT is still in use',
    urgent: true,
    list: ['team', 'concern=old_secret_in_use'],
    row: credentialRow(
      'team',
      (team) => <EndOverlap kind="team" of={team} />,
      (team) => <OverlapNote kind="team" of={team} />,
    ),
  },
  tokens_expiring_soon: {
    title: 'Tokens about to expire',
    urgent: true,
    list: ['token', 'concern=expires_soon&sort=expires'],
    row: credentialRow(
      'token',
      (token) => <ExtendToken token={token} />,
      (token) => (
        <>
          Expires {token.expires_at && <Time at={token.expires_at} />}. <LastUsedNote of={token} />
        </>
      ),
    ),
  },
  teams_needing_rotation: {
    title: 'Teams that need a rotation',
    urgent: true,
    list: ['team', 'status=needs_rotation'],
    row: credentialRow(
      'team',
      (team) => <RotateTeam team={team} />,
      (team) => team.status_reason,
    ),
  },
  libraries_without_owner: {
    title: 'Libraries with no active owner',
    urgent: true,
    list: ['library', 'status=no_owner'],
    row: (library) => (
      <Row
        key={library.uid}
        title={library.name}
        href={libraryPage(library.uid)}
        details={[`Owned by ${library.owners?.map(({ username }) => username).join(', ')} (disabled)`]}
        actions={<NameOwner named library={library} />}
      />
    ),
  },
  failed_jobs: {
    title: 'Failed jobs',
    urgent: true,
    row: (job) => (
      <Row
        key={job.job_id}
        title={job.source_ref ?? 'Merging duplicate memories'}
        href={libraryPage(job.library_uid)}
        details={[
          `In ${job.library_name}`,
          `Sent by ${job.submitter}`,
          <Time key="at" at={job.updated_at} />,
          job.error,
          !job.may_retry && 'Only its sender and the library’s owners and managers can retry or dismiss it.',
        ]}
        actions={
          job.may_retry ? (
            <RetryOrDismiss job={job} />
          ) : (
            <ButtonLink href={`${libraryPage(job.library_uid)}?tab=access`}>See who can</ButtonLink>
          )
        }
      />
    ),
  },
  teams_of_absent_owners: {
    title: 'Teams whose owner no longer signs in',
    list: ['team', 'concern=owner_absent'],
    row: credentialRow(
      'team',
      (team) => <PauseTeam named team={team} />,
      () => 'It still works. If its owner has left, disable them and transfer it.',
    ),
  },
  unused_tokens: {
    title: 'Tokens unused for 30 days',
    list: ['token', 'concern=unused&sort=last_used'],
    row: credentialRow('token', (token) => <RevokeTokenNow token={token} />),
  },
  unused_teams: {
    title: 'Teams unused for 30 days',
    list: ['team', 'concern=unused&sort=last_used'],
    row: credentialRow('team', (team) => <PauseTeam named team={team} />),
  },
  unused_connections: {
    title: 'Connections unused for 30 days',
    list: ['oauth', 'concern=unused&sort=last_used'],
    row: credentialRow('oauth', (connection) => <RevokeConnection connection={connection} />),
  },
  tokens_never_expiring: {
    title: 'Tokens that never expire',
    list: ['token', 'concern=never_expires'],
    row: credentialRow('token', (token) => <SetExpiry token={token} />),
  },
};

function ConcernRows<Name extends keyof Attention>({
  name,
  attention,
  everyone,
}: {
  name: Name;
  attention: Attention;
  everyone: boolean;
}): ReactNode {
  const { title, urgent, list, row }: Concern<RowOf<Name>> = CONCERNS[name];
  const { data, total } = attention[name];
  return (
    <div className="grid gap-2">
      <div className="flex flex-wrap items-center gap-2">
        <h3 className="font-medium">{title}</h3>
        <Badge tone={urgent ? 'warn' : 'plain'}>{total.toLocaleString('en')}</Badge>
        {list && total > data.length && (
          <Link
            href={`${LISTS[list[0]][everyone ? 1 : 0]}?${list[1]}`}
            aria-label={`See all ${title.toLowerCase()}`}
            className="ms-auto py-0.5 text-accent hover:underline"
          >
            See all
          </Link>
        )}
      </div>
      <Rows label={title}>{data.map((thing) => row(thing, everyone))}</Rows>
    </div>
  );
}

export function NeedsAttention({
  attention,
  everyone,
}: {
  attention: Attention;
  everyone: boolean;
}): ReactNode {
  const names = (Object.keys(CONCERNS) as (keyof Attention)[]).filter((name) => attention[name].total > 0);
  return (
    <Section title="Needs attention" about={everyone && 'Across the whole server.'}>
      {names.length === 0 && <Empty title="Nothing needs attention" />}
      {names.map((name) => (
        <ConcernRows key={name} {...{ name, attention, everyone }} />
      ))}
    </Section>
  );
}
