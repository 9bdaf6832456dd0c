import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { McpRelay } from '@/cli/remote/mcp-relay';
import { givenToken, serverUrl } from '@/cli/remote/server-url';

export function addMcpCommand(program: Command): void {
  program
    .command('mcp')
    .description('serve MCP on stdio, by relaying to MNEMOSYNE_URL with MNEMOSYNE_TOKEN')
    .action(async () => {
      // A saved sign-in is never used, since it would give the agent all that its user can reach.
      const relay = new McpRelay(serverUrl('token'), givenToken());
      const pending = new Set<Promise<void>>();
      for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
        if (!line.trim()) continue;
        const answered = relay.answer(line).then((answer) => {
          if (answer) process.stdout.write(`${JSON.stringify(answer)}\n`);
          pending.delete(answered);
        });
        pending.add(answered);
      }
      await Promise.all(pending);
    });
}
