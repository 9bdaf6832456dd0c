'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { Row, Rows } from '@/components/ui/structure';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import type { AttachableWorkspaces } from '@/lib/accounts/teams/team-workspaces';

type OtherLibrary = AttachableWorkspaces['other_libraries'][number];

const MAX_OFFERED = 5;

export const sameName = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

const idFrom = (name: string): string =>
  name
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu)
    ?.join('-')
    .slice(0, 64) ?? '';

function whyNot({ obstacle }: OtherLibrary, owner: string | undefined): string {
  if (obstacle === 'shared')
    return 'This library is shared with everyone, and such a library cannot be a workspace. Agents can reach it with a token.';
  if (obstacle === 'not_owner')
    return `A team reaches only its owner's own workspaces, and this library is someone else's. Agents can reach it with a token, or through a team of its owner.`;
  return `This library is not a workspace yet, so no team can be attached to it.${owner ? ` Ask ${owner} to make it one, in the library's settings.` : ''}`;
}

interface LibraryOffersProps {
  team: Team;
  libraries: OtherLibrary[];
  typed: string;
  /** The picked ids that match no workspace. One may be a library's name, saved by mistake. */
  missing: string[];
  onMade(workspaceId: string): Promise<void>;
}

/** The libraries that someone seems to be looking for, which cannot be attached as they are. */
export function LibraryOffers({ team, libraries, typed, missing, onMade }: LibraryOffersProps): ReactNode {
  const own = useViewer().username === team.owner;
  const savedAs = ({ name }: OtherLibrary): string | undefined => missing.find((id) => sameName(id, name));
  const offered = libraries
    .filter((library) =>
      typed ? library.name.toLowerCase().includes(typed.toLowerCase()) : savedAs(library),
    )
    .sort((a, b) => a.name.length - b.name.length)
    .slice(0, MAX_OFFERED);
  async function make({ uid }: OtherLibrary, id: string): Promise<void> {
    await callApi('PATCH', `/api/v1/libraries/${uid}`, { workspace_id: id });
    await onMade(id);
  }
  return (
    offered.length > 0 && (
      <Rows label="Libraries that are not workspaces">
        {offered.map((library) => (
          <Row
            key={library.uid}
            title={library.name}
            details={[whyNot(library, own ? undefined : team.owner)]}
            actions={
              own &&
              library.obstacle === 'no_workspace_id' && (
                <FormDialog
                  button="Make it a workspace"
                  of={`(${library.name})`}
                  title={
                    <>
                      Make <bdi>{library.name}</bdi> a workspace, and attach it?
                    </>
                  }
                  about="Teams know a workspace by its id, which cannot be changed later. Any team of yours that already names this id reaches the library at once."
                  fields={['workspace_id']}
                  submit="Make and attach"
                  onSubmit={({ workspace_id: id = '' }) => make(library, id)}
                >
                  <Field
                    label="Workspace id"
                    name="workspace_id"
                    autoCapitalize="none"
                    defaultValue={savedAs(library) ?? idFrom(library.name)}
                  />
                </FormDialog>
              )
            }
          />
        ))}
      </Rows>
    )
  );
}
