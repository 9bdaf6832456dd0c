import { serverMetadata } from '@/lib/accounts/oauth/metadata';
import { metadataRoute } from '@/lib/server/rest/metadata-route';

export const GET = metadataRoute('Describe the OAuth server (RFC 8414)', serverMetadata);
