import type { ReactNode } from 'react';
import { signedInPrincipal } from '@/app/_server/console-page';
import { Shell } from '@/components/shell/shell';
import { runtime } from '@/lib/platform/runtime/runtime';

export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { user, scopes, signedIn, bounds } = await signedInPrincipal();
  const { publicUrl, openMode, maxTokenDays } = runtime().settings;
  return (
    <Shell
      viewer={{
        username: user.username,
        isAdmin: user.role === 'admin',
        scopes,
        signedIn,
        publicUrl,
        openMode,
        maxTokenDays,
        expiresAt: bounds.expiresAt?.toISOString(),
      }}
    >
      {children}
    </Shell>
  );
}
