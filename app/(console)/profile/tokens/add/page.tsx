import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { AddToken } from '@/components/tokens/add-token';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';

export const metadata: Metadata = { title: 'Generate API Token' };

export default consolePage('manage', async ({ principal }) => (
  <AddToken libraries={await listLibraryOptions(principal)} />
));
