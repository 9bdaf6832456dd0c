'use client';

import { useQueryClient } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { ApiError } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { useResource } from '@/components/api/use-resource';
import { Button, Buttons } from '@/components/ui/button';
import { Form, Saved } from '@/components/ui/form';
import { sameSet } from '@/components/ui/format';
import { Picker } from '@/components/ui/picker';
import { Notice } from '@/components/ui/status';
import { Section } from '@/components/ui/structure';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import type { AttachableWorkspaces } from '@/lib/accounts/teams/team-workspaces';
import { LibraryOffers, sameName } from './library-offers';
import { changeAttachments } from './team-api';

function SyncWarning({ team }: { team: Team }): ReactNode {
  return (
    team.synced_by !== null && (
      <Notice tone="warn">
        <span>
          This set was last written by the API token “<bdi>{team.synced_by}</bdi>”. Daedalus re-sends its own
          set, and will overwrite a change made here.
        </span>
      </Notice>
    )
  );
}

export function TeamAttachments({ team, initial }: { team: Team; initial: AttachableWorkspaces }): ReactNode {
  const { data: workspaces, other_libraries: libraries } = useResource(
    `/api/v1/teams/${team.id}/workspaces`,
    initial,
  );
  const client = useQueryClient();
  const action = useAction();
  const [draft, setDraft] = useState<{ from: string[]; ids: string[] }>();
  const [saved, setSaved] = useState(false);
  // The last library that was made a workspace here. The picker then starts afresh, without the text that found it.
  const [made, setMade] = useState('');
  const ids = draft?.ids ?? team.workspace_ids;
  const existing = new Set(workspaces.map(({ workspace_id }) => workspace_id));
  const options = [
    ...[...new Set([...team.workspace_ids, ...ids])]
      .filter((id) => !existing.has(id))
      .map((id) => ({ value: id, label: id, hint: 'Does not exist yet. It starts working when it does.' })),
    ...workspaces.map(({ workspace_id, name }) => ({ value: workspace_id, label: name, hint: workspace_id })),
  ];

  async function save(): Promise<void> {
    let stale = false;
    try {
      await changeAttachments(team.id, (current) => {
        stale = !sameSet(current, draft?.from ?? team.workspace_ids);
        if (stale)
          throw new ApiError(
            'The workspaces were changed elsewhere after this page loaded, so nothing was saved. The list now shows that change: make yours again.',
          );
        return ids;
      });
      setSaved(true);
    } finally {
      await client.invalidateQueries();
      if (stale) setDraft(undefined);
    }
    setDraft(undefined);
  }

  function pick(picked: string[]): void {
    setDraft({ from: draft?.from ?? team.workspace_ids, ids: picked });
    setSaved(false);
  }

  /** The new workspace is attached at once. Other ticks stay unsaved. */
  async function attach(id: string): Promise<void> {
    await changeAttachments(team.id, (current) => [...current, id]);
    if (draft) setDraft({ from: [...draft.from, id], ids: [...new Set([...draft.ids, id])] });
    else setSaved(true);
    setMade(id);
  }

  function offer(typed: string): ReactNode {
    // A name that was saved as an id would match nothing.
    const known =
      options.some(({ value }) => value === typed) ||
      [...workspaces, ...libraries].some(({ name }) => sameName(name, typed));
    return (
      <>
        <LibraryOffers
          {...{ team, libraries, typed }}
          missing={ids.filter((id) => !existing.has(id))}
          onMade={attach}
        />
        {typed && !known && (
          <Buttons>
            <Button onClick={() => pick([...ids, typed])}>Add as an id</Button>
            <span className="text-xs text-muted">
              No workspace has this id yet, so it reaches nothing until one does.
            </span>
          </Buttons>
        )}
      </>
    );
  }

  return (
    <Section
      title="Workspaces"
      about="The team searches these and nothing else. Type an id to attach a workspace that does not exist yet."
    >
      <Form
        action={action}
        submit="Save workspaces"
        disabled={!draft}
        aside={<Saved when={saved} />}
        onSubmit={save}
      >
        <SyncWarning team={team} />
        <Picker key={made} offer={offer} label="workspaces" options={options} picked={ids} onChange={pick} />
      </Form>
    </Section>
  );
}
