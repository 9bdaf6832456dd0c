'use client';

import type { ReactNode } from 'react';
import { Readers } from '@/components/activity/reach';
import { useResource } from '@/components/api/use-resource';
import { useViewer } from '@/components/shell/viewer';
import type { FirstView } from '@/components/table/use-listing';
import { Buttons } from '@/components/ui/button';
import { Notice } from '@/components/ui/status';
import { PageFrame } from '@/components/ui/structure';
import { PageTabs } from '@/components/ui/tabs';
import type { Item } from '@/lib/knowledge/items/item-schemas';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { AttachedTeams } from './attached-teams';
import { IndexProgress } from './index-progress';
import { ItemList } from './item-list';
import { AcceptLibrary, LibraryBadges, libraryPath } from './library-list';
import { LibrarySettings } from './library-settings';
import { Members } from './members';
import { MemoryList } from './memory-list';
import { RescueLibrary } from './rescue-library';
import { Uploader } from './uploader';

interface LibraryDetailProps {
  initial: Library;
  /** Whether this session may list its items. */
  listable: boolean;
  items?: FirstView<Item>;
  mergeTargets: LibraryOption[];
  /** The viewer may stand in for its owners, who are all disabled. */
  rescuable: boolean;
}

export function LibraryDetail({
  initial,
  listable,
  items,
  mergeTargets,
  rescuable,
}: LibraryDetailProps): ReactNode {
  const library = useResource(libraryPath(initial.uid), initial);
  const { username, scopes } = useViewer();
  const manages = scopes.includes('manage');
  const ownWorkspace = library.workspace_owner === username && library.workspace_id;
  const documents = (
    <>
      {manages && library.writable && <Uploader libraryUid={library.uid} />}
      {listable ? (
        <ItemList library={library} initial={items} />
      ) : (
        <Notice>The token that you signed in with does not reach this library’s content.</Notice>
      )}
    </>
  );
  return (
    <PageFrame
      title={library.name}
      about={library.description && <bdi>{library.description}</bdi>}
      badges={<LibraryBadges library={library} />}
      parent={{ href: '/libraries', label: 'Libraries' }}
    >
      {manages && !library.accepted && (
        <Notice tone="warn">
          Someone gave you this library. Tokens for “all my libraries” leave it out until you accept it.
          Unless it came through a group, you can also leave it under Members.
          <Buttons>
            <AcceptLibrary library={library} />
          </Buttons>
        </Notice>
      )}
      {rescuable && <RescueLibrary library={library} />}
      {listable && <IndexProgress libraryUid={library.uid} />}
      <PageTabs
        label="Library"
        panels={{
          Documents: documents,
          Memories: listable && <MemoryList library={library} />,
          Members: manages && library.role && <Members library={library} />,
          'Attached Teams': manages && ownWorkspace && (
            <AttachedTeams library={library} workspaceId={ownWorkspace} />
          ),
          Access: (scopes.includes('admin') || (manages && library.role && library.role !== 'reader')) && (
            <Readers libraryUid={library.uid} />
          ),
          Settings: manages && <LibrarySettings library={library} mergeTargets={mergeTargets} />,
        }}
      />
    </PageFrame>
  );
}
