'use client';

import { MenuIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useAction } from '@/components/api/use-action';
import { signOutAndLeave } from '@/components/sign-in/sign-in';
import { Button } from '@/components/ui/button';
import { Failure } from '@/components/ui/status';
import { Logo } from './logo';
import { Navigation } from './navigation';
import { Palette } from './palette';
import { useFocusKeeper } from './use-focus-keeper';
import { ViewerContext, type Viewer } from './viewer';

export function Shell({ viewer, children }: { viewer: Viewer; children: ReactNode }): ReactNode {
  const [menuOpen, setMenuOpen] = useState(false);
  const leaving = useAction({ reload: false });
  useFocusKeeper();
  return (
    <ViewerContext value={viewer}>
      <div className="min-h-dvh md:grid md:grid-cols-[14rem_1fr]">
        <header className="border-b bg-panel md:border-r md:border-b-0">
          <div className="flex flex-col gap-4 p-3 md:sticky md:top-0 md:h-dvh md:overflow-y-auto">
            <a href="#main" className="sr-only focus:not-sr-only">
              Skip to content
            </a>
            <div className="flex items-center justify-between pl-1.5 md:pt-2">
              <Logo />
              <span className="md:hidden">
                <Button aria-expanded={menuOpen} onClick={() => setMenuOpen(!menuOpen)}>
                  <MenuIcon /> Menu
                </Button>
              </span>
            </div>
            <div className={`grow flex-col justify-between gap-4 md:flex ${menuOpen ? 'flex' : 'hidden'}`}>
              <div className="grid gap-3">
                <Palette onNavigate={() => setMenuOpen(false)} />
                <Navigation onNavigate={() => setMenuOpen(false)} />
              </div>
              <div className="grid gap-2 border-t pt-3">
                <div className="flex items-center justify-between gap-1 pl-2">
                  <span className="truncate font-medium" title={viewer.username}>
                    {viewer.username}
                  </span>
                  {!viewer.openMode && (
                    <Button look="quiet" onClick={() => void leaving.run(signOutAndLeave)}>
                      Sign out
                    </Button>
                  )}
                </div>
                {!viewer.signedIn && (
                  <p className="px-2 text-xs text-muted">
                    Signed in with a token: {viewer.scopes.join(', ')}.
                  </p>
                )}
                <Failure error={leaving.error} />
              </div>
            </div>
          </div>
        </header>
        <main
          id="main"
          tabIndex={-1}
          className="mx-auto w-full max-w-6xl outline-none px-4 py-6 md:px-10 md:py-8"
        >
          {children}
        </main>
      </div>
    </ViewerContext>
  );
}
