import type { ReactNode } from 'react';
import { count } from '@/components/ui/format';
import { Link } from '@/components/ui/link';
import { Empty, Notice } from '@/components/ui/status';
import { Row, Rows, Section } from '@/components/ui/structure';
import { citation, itemPath } from '@/lib/knowledge/items/citation';
import type { HighlightedResult } from '@/lib/knowledge/search/search-as';
import { credentialPage, libraryPage } from '@/lib/platform/config/console-paths';

type Hit = HighlightedResult['results'][number];

const MATCHED: Record<Hit['matched_by'], string> = {
  both: 'Matched by words and meaning',
  keyword: 'Matched by words',
  meaning: 'Matched by meaning',
};

/** A document's path, where its title does not say it already. */
const pathOf = ({ source_ref, item_title, item_uid }: Hit): string =>
  source_ref === item_title || source_ref === `memory:${item_uid}` ? '' : source_ref;

function Highlighted({ hit: { text_preview: text, highlights } }: { hit: Hit }): ReactNode {
  const parts: ReactNode[] = [];
  let shown = 0;
  for (const { start, end } of highlights) {
    // Matches may overlap, as pairs of Chinese characters do.
    if (end <= shown) continue;
    parts.push(text.slice(shown, start), <mark key={end}>{text.slice(Math.max(start, shown), end)}</mark>);
    shown = end;
  }
  return (
    <p dir="auto">
      {parts}
      {text.slice(shown)}
    </p>
  );
}

export const RESULTS_ASKED = 20;

const libraries = (amount: number): string => count(amount, 'library', 'libraries');

/** Says when the credential is what stands between a question and its best answers. */
export function OutOfReach({
  found,
  credential,
}: {
  found: HighlightedResult;
  credential: { kind: string; id: string };
}): ReactNode {
  const { out_of_reach: missed } = found;
  const team = credential.kind === 'team';
  return (
    missed.length > 0 && (
      <Notice tone="warn">
        <p>
          {missed.some(({ best_rank }) => best_rank === 1)
            ? 'The best match is'
            : 'Some of the best matches are'}{' '}
          in {missed.length > 1 ? 'libraries' : 'a library'} of yours that this {team ? 'team' : 'token'}{' '}
          cannot reach:
        </p>
        {missed.map(({ uid, name, matches }) => (
          <p key={uid}>
            <Link href={libraryPage(uid)}>
              <bdi>{name}</bdi>
            </Link>{' '}
            has {matches} of the top matches.
          </p>
        ))}
        <p>
          <Link href={credentialPage(credential) ?? '/'}>
            {team ? 'Change its workspaces' : 'Change its libraries'}
          </Link>
        </p>
      </Notice>
    )
  );
}

interface ResultsProps {
  found: HighlightedResult;
  filtered: boolean;
}

export function Results({ found, filtered }: ResultsProps): ReactNode {
  const searched = libraries(found.searched_count);
  if (found.results.length === 0) {
    return (
      <Empty title="Nothing found">
        {found.library_count === 0
          ? 'This credential reaches no library.'
          : found.searched_count === 0
            ? 'That library is out of this credential’s reach.'
            : `No text in ${searched} matches. Try other words${filtered ? ', or fewer filters' : ''}.`}
      </Empty>
    );
  }
  const sources = new Set(found.results.map((hit) => hit.library_uid)).size;
  return (
    <Section
      title={`${count(found.results.length, 'result')} from ${libraries(sources)}`}
      about={`The best matches in the ${found.searched_count === 1 ? 'library that was' : `${libraries(found.searched_count)} that were`} searched.${found.results.length >= RESULTS_ASKED ? ' There may be more.' : ''}`}
    >
      <Rows label="Results">
        {found.results.map((hit) => (
          <Row
            key={hit.chunk_uid}
            title={hit.item_title}
            href={itemPath(hit.library_uid, hit.item_uid, hit.chunk_uid)}
            details={[
              hit.library_name,
              pathOf(hit),
              citation(hit),
              MATCHED[hit.matched_by],
              `Score ${hit.score.toFixed(2)}`,
            ]}
          >
            <Highlighted hit={hit} />
          </Row>
        ))}
      </Rows>
    </Section>
  );
}
