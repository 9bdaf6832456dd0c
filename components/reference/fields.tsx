import { type ReactNode } from 'react';
import { type JsonSchema } from '@/lib/platform/schemas/json-schema';

const alternatives = (schema: JsonSchema): JsonSchema[] => schema.anyOf?.flatMap(alternatives) ?? [schema];
const itemsOf = (schema: JsonSchema): JsonSchema => (schema.items ?? {}) as JsonSchema;

function typeOf(schema: JsonSchema): string {
  return alternatives(schema)
    .filter((each) => each.const !== '')
    .map((each) => {
      if (each.type === 'array') return `list of ${typeOf(itemsOf(each))}`;
      const values = each.enum ?? (each.const === undefined ? undefined : [each.const]);
      if (values) return values.join(' | ');
      return `${each.format ?? [each.type ?? 'any'].flat().join(' or ')}${each.maxLength ? ` (at most ${each.maxLength.toLocaleString('en')})` : ''}`;
    })
    .join(' or ');
}

/** The fields of an object, or of the objects in a list. Where `sent`, those that must be given are marked. */
export function Fields({ schema, sent = false }: { schema: JsonSchema; sent?: boolean }): ReactNode {
  const holder = alternatives(schema)
    .map((each) => (each.type === 'array' ? itemsOf(each) : each))
    .find((each) => each.properties);
  const fields = Object.entries(holder?.properties ?? {}) as [string, JsonSchema][];
  if (fields.length === 0) return null;
  return (
    <ul className="grid gap-1 border-l pl-3">
      {fields.map(([name, field]) => (
        <li key={name} className="grid gap-1">
          <div className="flex flex-wrap items-baseline gap-x-2">
            <code className="font-medium">{name}</code>
            <span className="text-muted">{typeOf(field)}</span>
            {sent && holder?.required?.includes(name) && <span className="text-warn">required</span>}
            {[field, ...alternatives(field)].find((each) => each.description)?.description}
          </div>
          <Fields schema={field} sent={sent} />
        </li>
      ))}
    </ul>
  );
}
