import { type Metadata } from 'next';
import { type ReactNode } from 'react';
import { Reference } from '@/components/reference/reference';
import { apiDocument } from '@/lib/server/rest/api-document';

export const metadata: Metadata = { title: 'API reference' };

export default function ReferencePage(): ReactNode {
  return <Reference api={apiDocument()} />;
}
