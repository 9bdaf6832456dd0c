import { resourceMetadata } from '@/lib/accounts/oauth/metadata';
import { metadataRoute } from '@/lib/server/rest/metadata-route';

export const GET = metadataRoute('Describe the MCP resource (RFC 9728)', resourceMetadata);
