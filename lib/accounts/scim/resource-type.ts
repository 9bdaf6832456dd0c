import type { z } from 'zod';
import { runtime } from '@/lib/platform/runtime/runtime';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { EXTERNAL_ID, isObject, readAttributes, type Attribute } from './attributes';
import type { Provisioner } from './provisioner';
import { scimProblem } from './scim-problem';

type TypeName = 'User' | 'Group';

export type Resource = Record<string, unknown> & {
  schemas: string[];
  id: string;
  meta: { resourceType: string; location: string; created?: string; lastModified?: string };
};

/** Values that a filter requires, by which the database can leave most rows out. */
export type Narrowing = Partial<Record<'id' | 'username' | 'displayname' | 'externalid' | 'value', string>>;

export interface ResourceType {
  name: TypeName;
  attributes: Attribute[];
  /** In a lasting order. `wanted` says whether an attribute that is costly to load is needed. */
  list(
    provisioner: Provisioner,
    narrowing: Narrowing,
    wanted: (attribute: string) => boolean,
  ): Promise<Resource[]>;
  create(provisioner: Provisioner, sent: unknown): Promise<Resource>;
  /** `change` is given the present resource, under lock, and gives the whole new one. */
  update(provisioner: Provisioner, id: string, change: (present: Resource) => unknown): Promise<Resource>;
  remove(provisioner: Provisioner, id: string): Promise<void>;
}

export const scimUrl = (path: string): string => `${runtime().settings.publicUrl}/scim/v2/${path}`;

export const schemaOf = (name: string): string => `urn:ietf:params:scim:schemas:core:2.0:${name}`;

export function presentResource(
  name: TypeName,
  id: string,
  attributes: object,
  created: Date,
  modified?: Date,
): Resource {
  return {
    schemas: [schemaOf(name)],
    id,
    ...attributes,
    meta: {
      resourceType: name,
      location: scimUrl(`${name}s/${id}`),
      created: created.toISOString(),
      lastModified: modified?.toISOString(),
    },
  };
}

export function parseResource<T>(schema: z.ZodType<T>, attributes: Attribute[], sent: unknown): T {
  if (!isObject(sent)) throw scimProblem('invalidSyntax', 'Send the resource as a JSON object.');
  return parseInput(schema, readAttributes([EXTERNAL_ID, ...attributes], sent));
}
