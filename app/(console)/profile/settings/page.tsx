import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { ChangePassword } from '@/components/sessions/change-password';
import { capitalised } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import { Facts, PageFrame } from '@/components/ui/structure';
import { db } from '@/lib/platform/db/transaction';
import { requireUser } from '@/lib/access/users/find-user';

export const metadata: Metadata = { title: 'Settings' };

export default consolePage('manage', async ({ principal }) => {
  const { username, role, passwordHash } = await requireUser(db(), principal.user.username);
  return (
    <PageFrame title="Settings">
      <Facts facts={{ Username: username, Role: capitalised(role) }} />
      {passwordHash ? (
        <ChangePassword />
      ) : (
        <Notice>This account has no password. An admin can give it one.</Notice>
      )}
    </PageFrame>
  );
});
