import { randomBytes, randomUUID } from 'node:crypto';
import { Caller, type Answer } from './caller';
import { waitFor, type TestServer } from './server';

export const PASSWORD = 'correct horse battery staple';

type Created = Answer['body'];

export const teamsPath = (id = '', rest = ''): string => `/mcp_server/api/teams/${id && `${id}/`}${rest}`;

type TokenFields = { all_libraries?: boolean; allowed_libraries?: string[]; allowed_tools?: string[] };

/** A test that names no libraries or tools wants a token such as Daedalus has. */
export const withScopes = (fields: TokenFields): object =>
  fields.all_libraries || fields.allowed_libraries?.length || fields.allowed_tools?.length
    ? fields
    : { scopes: ['read', 'write', 'manage'], ...fields };

/** A user with a password session, and the steps that most tests begin with. */
export class Person extends Caller {
  constructor(
    url: string,
    secret: string,
    readonly username: string,
  ) {
    super(url, secret);
  }

  at(url: string): Person {
    return new Person(url, this.secret as string, this.username);
  }

  static async signIn(url: string, username: string, password = PASSWORD): Promise<Person> {
    return new Person(
      url,
      (await new Caller(url).ok('POST', '/sessions', { username, password })).token,
      username,
    );
  }

  static async setUp({ url, setupLink }: TestServer): Promise<Person> {
    await new Caller(url).ok('POST', '/api/v1/setup', {
      code: setupLink?.split('#')[1],
      username: 'admin',
      password: PASSWORD,
    });
    return Person.signIn(url, 'admin');
  }

  async createPerson(role = 'user'): Promise<Person> {
    const username = `user-${randomBytes(4).toString('hex')}`;
    await this.ok('POST', '/api/v1/users', { username, password: PASSWORD, role });
    return Person.signIn(this.url, username);
  }

  /** Gives the group's name. */
  async group(...members: Person[]): Promise<string> {
    const { name } = await this.ok('POST', '/api/v1/groups', {
      name: `group-${randomBytes(4).toString('hex')}`,
    });
    for (const { username } of members) await this.ok('PUT', `/api/v1/groups/${name}/members/${username}`);
    return name;
  }

  async grantGroup(uid: string, group: string, role: string): Promise<void> {
    await this.ok('PUT', `/api/v1/libraries/${uid}/groups/${group}`, { role });
  }

  async token(fields: object = {}): Promise<Caller & { id: string }> {
    const { token, id } = await this.ok('POST', '/api/v1/tokens', {
      name: 'Test token',
      ...withScopes(fields),
    });
    return Object.assign(this.as(token), { id });
  }

  async team(workspaceIds: string[] = [], name = 'Test team'): Promise<Caller & { id: string }> {
    const { jwt, id } = await this.ok('POST', teamsPath(), { id: randomUUID(), name });
    await this.ok('PUT', teamsPath(id, 'workspaces/'), { workspace_ids: workspaceIds });
    return Object.assign(this.as(jwt), { id });
  }

  /** Gives the library's uid. `documents` maps each source_ref to its text. */
  async workspace(id: string, documents: Record<string, string> = {}): Promise<string> {
    const { library_uid } = await this.ok('POST', '/library/api/workspaces/', { workspace_id: id, name: id });
    return this.fill(library_uid, documents);
  }

  async library(name: string, documents: Record<string, string> = {}): Promise<string> {
    return this.fill((await this.ok('POST', '/api/v1/libraries', { name })).uid, documents);
  }

  async grant(uid: string, to: Person, role: string): Promise<void> {
    await this.ok('PUT', `/api/v1/libraries/${uid}/members/${to.username}`, { role });
  }

  /** Gives the job once it has completed or failed. */
  async ingest(body: object): Promise<Created> {
    return this.settled(await this.ok('POST', '/library/api/ingest/', body));
  }

  upload(uid: string, filename: string, bytes: string | Uint8Array): Promise<Created> {
    return this.ingest(fileForm({ library_uid: uid }, filename, bytes));
  }

  settled({ job_id }: Created): Promise<Created> {
    return waitFor(
      'the job to end',
      async () => {
        const job = await this.ok('GET', `/library/api/jobs/${job_id}/`);
        return (job.status === 'completed' || job.status === 'failed') && job;
      },
      600,
    );
  }

  private async fill(uid: string, documents: Record<string, string>): Promise<string> {
    for (const [source_ref, content] of Object.entries(documents)) {
      const job = await this.ingest({ library_uid: uid, source_ref, content });
      if (job.error) throw new Error(job.error);
    }
    return uid;
  }
}

export function fileForm(
  fields: Record<string, string>,
  filename: string,
  bytes: string | Uint8Array,
): FormData {
  const form = new FormData();
  form.set('file', new Blob([bytes as BlobPart]), filename);
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  return form;
}
