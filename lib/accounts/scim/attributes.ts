/** An attribute's definition, in the form of RFC 7643, section 7. What is left out has that section's default. */
export interface Attribute {
  name: string;
  description: string;
  type?: 'string' | 'boolean' | 'complex' | 'reference';
  multiValued?: boolean;
  required?: boolean;
  caseExact?: boolean;
  mutability?: 'readOnly' | 'immutable';
  uniqueness?: 'server';
  canonicalValues?: string[];
  referenceTypes?: string[];
  subAttributes?: Attribute[];
}

export const EXTERNAL_ID: Attribute = {
  name: 'externalId',
  description: "The client's own id.",
  caseExact: true,
};

export const USER_ATTRIBUTES: Attribute[] = [
  { name: 'userName', description: 'The username is made from it.', required: true, uniqueness: 'server' },
  {
    name: 'name',
    description: 'It gives the display name, if displayName is missing.',
    type: 'complex',
    subAttributes: [
      { name: 'formatted', description: 'The whole name.' },
      { name: 'givenName', description: 'The given name.' },
      { name: 'middleName', description: 'The middle name.' },
      { name: 'familyName', description: 'The family name.' },
    ],
  },
  { name: 'displayName', description: 'The name that others see.' },
  { name: 'active', description: 'False disables the user, with all their credentials.', type: 'boolean' },
  {
    name: 'emails',
    description: "The primary address, or else the first, is the user's.",
    type: 'complex',
    multiValued: true,
    subAttributes: [
      { name: 'value', description: 'The address.' },
      { name: 'type', description: 'What it is for.', canonicalValues: ['work', 'home', 'other'] },
      { name: 'primary', description: 'Whether it is the main one.', type: 'boolean' },
    ],
  },
];

export const GROUP_ATTRIBUTES: Attribute[] = [
  { name: 'displayName', description: "The group's name.", required: true, uniqueness: 'server' },
  {
    name: 'members',
    description: 'The users whom SCIM has put in the group.',
    type: 'complex',
    multiValued: true,
    subAttributes: [
      { name: 'value', description: "The user's id.", mutability: 'immutable' },
      {
        name: '$ref',
        description: "The user's URL.",
        type: 'reference',
        referenceTypes: ['User'],
        mutability: 'immutable',
      },
      { name: 'display', description: "The user's username.", mutability: 'readOnly' },
    ],
  },
];

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Names are the same in any case (RFC 7643, section 2.1). */
export const findAttribute = (attributes: Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name.toLowerCase() === name.toLowerCase());

/** The server works out the others, and a removal must match whether or not the client repeats them. */
export const isStored = (attribute: Attribute | undefined): attribute is Attribute =>
  attribute !== undefined && attribute.mutability !== 'readOnly' && attribute.type !== 'reference';

/** A path may start with its schema's URN. That of an extension stays, so that the path matches no attribute of ours. */
export const withoutCoreSchema = (path: string): string =>
  path.replace(/^urn:ietf:params:scim:schemas:core:2\.0:(User|Group)(:|$)/i, '');

/** Entra ID sends booleans as "True" and "False". A value of the wrong type is left for the check that follows to refuse. */
export function readValue({ type, canonicalValues, subAttributes }: Attribute, value: unknown): unknown {
  if (type === 'boolean' && typeof value === 'string' && /^(true|false)$/i.test(value))
    return value.toLowerCase() === 'true';
  if (canonicalValues && typeof value === 'string') return value.toLowerCase();
  if (!subAttributes) return value;
  const readOne = (each: unknown): unknown => (isObject(each) ? readAttributes(subAttributes, each) : each);
  return Array.isArray(value) ? value.map(readOne) : readOne(value);
}

/** Keeps the attributes that we store, under our spelling. Providers send many more, a password among them. */
export function readAttributes(
  attributes: Attribute[],
  sent: Record<string, unknown>,
): Record<string, unknown> {
  const kept: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(sent)) {
    const attribute = findAttribute(attributes, withoutCoreSchema(name));
    if (isStored(attribute) && value != null) kept[attribute.name] = readValue(attribute, value);
  }
  return kept;
}
