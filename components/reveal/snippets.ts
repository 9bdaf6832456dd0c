export interface Snippet {
  where: string;
  text: string;
}

// No name that a user typed goes into a snippet, so there is nothing to escape.
const json = (value: object): string => JSON.stringify(value, null, 2);

function curl(url: string, secret: string): Snippet {
  const call = {
    jsonrpc: '2.0',
    id: 1,
    method: 'tools/call',
    params: { name: 'search', arguments: { query: 'rotate a token' } },
  };
  return {
    where: 'Run this in a terminal.',
    text: `curl -s '${url}' \\\n  -H 'Authorization: Bearer ${secret}' \\\n  -H 'Content-Type: application/json' \\\n  -d '${JSON.stringify(call)}'`,
  };
}

export function tokenSnippets(publicUrl: string, secret: string): Record<string, Snippet> {
  const url = `${publicUrl}/mcp/`;
  const headers = { Authorization: `Bearer ${secret}` };
  return {
    curl: curl(url, secret),
    'Claude Code': {
      where: 'Run this in a terminal.',
      text: `claude mcp add --scope user --transport http mnemosyne '${url}' \\\n  --header 'Authorization: Bearer ${secret}'`,
    },
    Codex: {
      where: 'Add this to ~/.codex/config.toml.',
      text: `[mcp_servers.mnemosyne]\nurl = "${url}"\nhttp_headers = { Authorization = "Bearer ${secret}" }`,
    },
    'Gemini CLI': {
      where: 'Run this in a terminal.',
      text: `gemini mcp add --scope user --transport http mnemosyne '${url}' \\\n  --header 'Authorization: Bearer ${secret}'`,
    },
    Cursor: {
      where: 'Add this to ~/.cursor/mcp.json.',
      text: json({ mcpServers: { mnemosyne: { url, headers } } }),
    },
    'VS Code': {
      where: 'Run "MCP: Open User Configuration", and add this.',
      text: json({ servers: { mnemosyne: { type: 'http', url, headers } } }),
    },
    Cline: {
      where: 'Under MCP Servers, choose Configure, and add this to cline_mcp_settings.json.',
      text: json({ mcpServers: { mnemosyne: { type: 'streamableHttp', url, headers } } }),
    },
    'Claude Desktop': {
      where:
        'Add this to claude_desktop_config.json, then quit Claude and open it again. It needs Mnemosyne installed on that computer, as docs/deployment.md describes; give the full path of the command if Claude cannot find it.',
      text: json({
        mcpServers: {
          mnemosyne: {
            command: 'mnemosyne',
            args: ['mcp'],
            env: { MNEMOSYNE_URL: publicUrl, MNEMOSYNE_TOKEN: secret },
          },
        },
      }),
    },
  };
}

export function publishingSnippets(
  publicUrl: string,
  secret: string,
  libraryUid = 'LIBRARY',
): Record<string, Snippet> {
  const command = (words: string): string =>
    `export MNEMOSYNE_URL='${publicUrl}'\nexport MNEMOSYNE_TOKEN=${secret}\nmnemosyne ${words} --library ${libraryUid}`;
  return {
    'Sync a folder': {
      where: 'Run this where the folder is. Later runs replace and delete documents to match it.',
      text: command('sync ./docs'),
    },
    'Send a file': { where: 'Run this where the file is.', text: command('ingest ./report.pdf') },
  };
}

export function teamSnippets(publicUrl: string, jwt: string): Record<string, Snippet> {
  const url = `${publicUrl}/mcp/`;
  const lines = [
    'mcp:',
    '  servers:',
    '    mnemosyne:',
    '      transport: http',
    `      url: "${url}"`,
    '      headers:',
    `        Authorization: "Bearer ${jwt}"`,
  ];
  return {
    'fastagent.secrets.yaml': {
      where:
        "Add this to the team's fastagent.secrets.yaml, which newer versions call fast-agent.secrets.yaml, and restart its agents.",
      text: lines.join('\n'),
    },
    curl: curl(url, jwt),
  };
}
