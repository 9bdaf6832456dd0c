import { type ReactNode } from 'react';
import { Logo } from '@/components/shell/logo';
import { Link } from '@/components/ui/link';
import { Badge, type Tone } from '@/components/ui/status';
import { PageFrame, Section } from '@/components/ui/structure';
import { type ApiDocument, type Operation } from '@/lib/server/rest/api-document';
import { type JsonSchema } from '@/lib/platform/schemas/json-schema';
import { Fields } from './fields';

interface Entry {
  method: string;
  path: string;
  operation: Operation;
}

const METHOD_TONES: Record<string, Tone> = {
  get: 'info',
  post: 'good',
  put: 'warn',
  patch: 'warn',
  delete: 'bad',
};
const anchorOf = (section: string): string => section.toLowerCase().replaceAll(' ', '-');

function Part({ title, schema, sent }: { title: string; schema: JsonSchema; sent?: boolean }): ReactNode {
  return (
    <div className="grid gap-1">
      <h3 className="font-semibold">{title}</h3>
      <Fields schema={schema} sent={sent} />
    </div>
  );
}

function OperationEntry({
  method,
  path,
  operation: { summary, description, parameters = [], requestBody, responses },
}: Entry): ReactNode {
  const query = parameters.filter((parameter) => parameter.in === 'query');
  const statuses = Object.keys(responses).filter((status) => /^\d+$/.test(status));
  const answers = Object.entries(responses[statuses[0] ?? '']?.content ?? {});
  const [answer] = answers.map(([, { schema }]) => schema);
  return (
    <details>
      <summary className="px-4 py-2.5 hover:bg-panel">
        <Badge tone={METHOD_TONES[method]}>{method.toUpperCase()}</Badge>{' '}
        <code className="mx-1 font-medium">{path}</code> <span className="text-muted">{summary}</span>
      </summary>
      <div className="grid gap-3 px-4 pb-4">
        <p>{description}</p>
        {query.length > 0 && (
          <Part
            title="Query"
            sent
            schema={{
              properties: Object.fromEntries(query.map(({ name, schema }) => [name, schema])),
              required: query.filter(({ required }) => required).map(({ name }) => name),
            }}
          />
        )}
        {Object.entries(requestBody?.content ?? {}).map(([type, { schema }]) => (
          <Part key={type} title={`Body: ${type}`} sent schema={schema} />
        ))}
        <Part
          title={`Answer ${statuses.join(' or ')}: ${answer?.type === 'array' ? 'a list, as ' : ''}${answers.map(([type]) => type).join(' or ') || 'no body'}`}
          schema={answer ?? {}}
        />
      </div>
    </details>
  );
}

/** Rendered on the server from the OpenAPI document, so it needs nothing from any other site. */
export function Reference({ api }: { api: ApiDocument }): ReactNode {
  const entries = Object.entries(api.paths)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]): Entry => ({ method, path, operation })),
    );
  const sections = [...new Set(entries.map(({ operation }) => operation.tags[0]))].sort();
  return (
    <main className="mx-auto grid max-w-4xl gap-6 px-4 py-8">
      <Link href="/" className="w-fit">
        <Logo />
      </Link>
      <PageFrame
        title="API reference"
        about={
          <>
            Send a credential as <code>Authorization: Bearer …</code> or <code>X-API-Key</code>.{' '}
            {api.info.description} Programs can read all this at <a href="/openapi.json">/openapi.json</a>.
          </>
        }
      >
        <nav aria-label="Sections" className="flex flex-wrap gap-x-4 gap-y-1">
          {[...sections, 'Errors'].map((section) => (
            <a key={section} href={`#${anchorOf(section)}`} className="py-0.5 text-accent hover:underline">
              {section}
            </a>
          ))}
        </nav>
        {sections.map((section) => (
          <div key={section} id={anchorOf(section)}>
            <Section title={section}>
              <div className="divide-y rounded-lg border">
                {entries
                  .filter(({ operation }) => operation.tags[0] === section)
                  .map((entry) => (
                    <OperationEntry key={entry.operation.operationId} {...entry} />
                  ))}
              </div>
            </Section>
          </div>
        ))}
        <div id="errors">
          <Section title="Errors" about="Every refusal is application/problem+json, with these fields.">
            <Fields schema={api.components.schemas.Problem ?? {}} />
          </Section>
        </div>
      </PageFrame>
    </main>
  );
}
