import { processWide } from '@/lib/platform/runtime/process-wide';
import { type JsonSchema } from '@/lib/platform/schemas/json-schema';

export type Content = Record<string, { schema: JsonSchema }>;

export interface Parameter {
  name: string;
  in: 'path' | 'query';
  required: boolean;
  schema: JsonSchema;
}

export interface Operation {
  operationId: string;
  summary: string;
  /** Who may call it. */
  description: string;
  tags: [string];
  security?: [];
  parameters?: Parameter[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { description: string; content?: Content }>;
}

/** The parts of OpenAPI 3.1 that we use. */
export interface ApiDocument {
  openapi: string;
  info: { title: string; version: string; description: string };
  servers: { url: string }[];
  security: Record<string, []>[];
  paths: Record<string, Record<string, Operation>>;
  components: { securitySchemes: Record<string, object>; schemas: Record<string, JsonSchema> };
}

const slot = processWide<{ document?: ApiDocument }>('api-document', () => ({}));

/** `serve` knows the routes and publishes their description, since one of those routes serves it. */
export function publishApiDocument(document: ApiDocument): void {
  slot().document = document;
}

export function apiDocument(): ApiDocument {
  const { document } = slot();
  if (!document) throw new Error('The API description is published by "mnemosyne serve".');
  return document;
}
