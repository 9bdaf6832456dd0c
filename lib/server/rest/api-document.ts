import { processSlot } from '@/lib/platform/runtime/process-wide';
import type { JsonSchema } from '@/lib/platform/schemas/json-schema';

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

const slot = processSlot<() => ApiDocument>(
  'api-document',
  'The API description is published by "mnemosyne serve".',
);

/** `serve` knows the routes, and one of them serves their description. Few ask for it, so it is built on first use. */
export function publishApiDocument(build: () => ApiDocument): void {
  let document: ApiDocument | undefined;
  slot.set(() => (document ??= build()));
}

export function apiDocument(): ApiDocument {
  return slot.get()();
}
