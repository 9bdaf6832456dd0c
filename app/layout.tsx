import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { QueryProvider } from '@/components/api/query-provider';
import { ShownOnceProvider } from '@/components/reveal/shown-once';
import { runtime } from '@/lib/platform/runtime/runtime';
import './globals.css';

export const metadata: Metadata = {
  title: { default: 'Mnemosyne', template: '%s · Mnemosyne' },
  robots: { index: false },
};

// Every page depends on who asks, and carries that request's nonce.
export const dynamic = 'force-dynamic';

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <body>
        {runtime().settings.openMode && (
          <aside
            aria-label="Open mode"
            className="border-b bg-warn-soft px-4 py-1.5 text-center font-medium text-warn"
          >
            Open mode is on: anyone on this machine can use this server without signing in.
          </aside>
        )}
        <QueryProvider>
          <ShownOnceProvider>{children}</ShownOnceProvider>
        </QueryProvider>
      </body>
    </html>
  );
}
