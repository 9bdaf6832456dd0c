'use client';

import { PlugZapIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { ApiError } from '@/components/api/call-api';
import { useAction } from '@/components/api/use-action';
import { Button, Buttons } from '@/components/ui/button';
import { count } from '@/components/ui/format';
import { Failure, Notice } from '@/components/ui/status';
import { CONNECTION_TEST } from '@/lib/access/attribution/client-name';
import type { LibrarySummary } from '@/lib/knowledge/libraries/library-schemas';

const MAX_NAMED = 20;

interface ToolAnswer {
  detail?: string;
  error?: { message: string };
  result?: { structuredContent?: { libraries: LibrarySummary[] } };
}

/** A real MCP call, with the new secret and without the cookie. */
async function listLibrariesWith(secret: string): Promise<LibrarySummary[]> {
  const response = await fetch('/mcp/', {
    method: 'POST',
    credentials: 'omit',
    headers: {
      authorization: `Bearer ${secret}`,
      'content-type': 'application/json',
      'x-client-name': CONNECTION_TEST,
    },
    body: JSON.stringify({
      jsonrpc: '2.0',
      id: 1,
      method: 'tools/call',
      params: { name: 'list_libraries', arguments: {} },
    }),
  });
  const { result, error, detail } = (await response.json()) as ToolAnswer;
  if (result?.structuredContent) return result.structuredContent.libraries;
  throw new ApiError(detail ?? `The credential was accepted, but cannot list libraries: ${error?.message}`);
}

export function TestConnection({ secret }: { secret: string }): ReactNode {
  const action = useAction({ reload: false });
  const [libraries, setLibraries] = useState<LibrarySummary[]>();
  return (
    <>
      <Buttons>
        <Button onClick={() => void action.run(async () => setLibraries(await listLibrariesWith(secret)))}>
          <PlugZapIcon /> Test connection
        </Button>
      </Buttons>
      <Failure error={action.error} />
      {libraries && !action.error && (
        <Notice tone={libraries.length > 0 ? 'good' : 'warn'}>
          {libraries.length > 0
            ? `Connected. It reaches ${count(libraries.length, 'library', 'libraries')}:`
            : 'Connected, but it reaches no library, so searches will find nothing.'}
          {libraries.length > 0 && (
            <ul className="list-inside list-disc">
              {libraries.slice(0, MAX_NAMED).map(({ uid, name }) => (
                <li key={uid}>
                  <bdi>{name}</bdi>
                </li>
              ))}
              {libraries.length > MAX_NAMED && <li>and {libraries.length - MAX_NAMED} more</li>}
            </ul>
          )}
        </Notice>
      )}
    </>
  );
}
