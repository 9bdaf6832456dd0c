'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { splitNetworks } from '@/components/access/networks-field';
import { callApi } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { revealedToken, useReveal } from '@/components/reveal/reveal-once';
import { useViewer } from '@/components/shell/viewer';
import { ButtonLink } from '@/components/ui/button';
import { Choice, Form, Group } from '@/components/ui/form';
import { PageFrame } from '@/components/ui/structure';
import type { NewToken } from '@/lib/accounts/tokens/token-schemas';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import { expiryTime, proposedExpiry, TOKEN_FIELDS, TokenFields, type TokenDraft } from './token-fields';

export function AddToken({ libraries }: { libraries: LibraryOption[] }): ReactNode {
  const router = useRouter();
  const viewer = useViewer();
  const held = viewer.scopes;
  const reveal = useReveal(() => router.push('/profile/tokens'));
  // Until an expiry is chosen, it follows the purpose.
  const [chosen, setChosen] = useState<Omit<TokenDraft, 'expiry'> & { expiry?: string }>({
    name: '',
    scopes: ['read'],
    allowed_libraries: [],
    all_libraries: false,
    allowed_tools: [],
    networks: '',
  });
  const change = (values: Partial<TokenDraft>): void => setChosen({ ...chosen, ...values });
  const automates = chosen.scopes.includes('manage');
  const publishes = !automates && chosen.scopes.includes('ingest');
  const draft = { ...chosen, expiry: chosen.expiry ?? proposedExpiry(viewer, automates) };

  async function generate(values: Record<string, string>): Promise<void> {
    const { expiry, networks, ...fields } = draft;
    const made = callApi<NewToken>('POST', '/api/v1/tokens', {
      ...fields,
      // Left out, they are inherited from the token that this session was made from, if any.
      allowed_networks: networks.trim() ? splitNetworks(networks) : undefined,
      expires_at: expiryTime(expiry, values.expires_at),
    });
    await reveal(made.then(revealedToken));
  }

  return (
    <PageFrame title="Generate API Token" parent={{ href: '/profile/tokens', label: 'API tokens' }}>
      <Form
        action={useAction()}
        fields={TOKEN_FIELDS}
        submit="Generate token"
        aside={<ButtonLink href="/profile/tokens">Cancel</ButtonLink>}
        onSubmit={generate}
      >
        <Group legend="Purpose">
          <div className="grid gap-2 *:rounded-md *:border *:px-3 *:py-2 *:has-checked:border-accent *:has-checked:bg-accent-soft sm:grid-cols-3">
            <Choice
              type="radio"
              name="purpose"
              label="MCP client"
              hint="Read-only search of the libraries that you pick."
              checked={!automates && !publishes}
              onChange={() => change({ scopes: ['read'] })}
            />
            <Choice
              type="radio"
              name="purpose"
              label="Publish documents"
              hint="Sends and syncs files to the libraries that you pick, and cannot search."
              checked={publishes}
              onChange={() => change({ scopes: ['ingest'], allowed_tools: [] })}
            />
            <Choice
              type="radio"
              name="purpose"
              label="Daedalus or automation"
              hint="Creates workspaces, sends files and registers teams."
              checked={automates}
              onChange={() =>
                change({
                  scopes: held.filter((scope) => scope !== 'admin'),
                  allowed_libraries: [],
                  all_libraries: false,
                  allowed_tools: [],
                })
              }
            />
          </div>
        </Group>
        <TokenFields draft={draft} libraries={libraries} onChange={change} />
      </Form>
    </PageFrame>
  );
}
