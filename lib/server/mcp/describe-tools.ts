import type { Tool } from '@modelcontextprotocol/server';
import { TOOL_NAMES, type ToolName } from '@/lib/access/rights/tools';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { plainSchema } from './plain-schema';
import { TOOLS } from './tools';

function describeTool(name: ToolName): Tool {
  const { title, description, input, output, effect } = TOOLS[name];
  return {
    name,
    title,
    description,
    inputSchema: plainSchema(input, 'input') as Tool['inputSchema'],
    outputSchema: plainSchema(output, 'output') as Tool['outputSchema'],
    annotations: {
      title,
      readOnlyHint: !effect,
      destructiveHint: effect === 'destroys',
      idempotentHint: effect !== 'adds',
      openWorldHint: false,
    },
  };
}

/** Each tool as `tools/list` gives it. */
export const describedTools = processWide(
  'mcp-tools',
  () => Object.fromEntries(TOOL_NAMES.map((name) => [name, describeTool(name)])) as Record<ToolName, Tool>,
);
