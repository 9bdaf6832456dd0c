import { z } from 'zod';

export const modelStatusSchema = z.object({
  state: z.enum(['ready', 'starting', 'unavailable', 'off']),
  reason: z.string().optional().describe('Why it is not ready. Search is by keyword meanwhile.'),
});
export type ModelStatus = z.infer<typeof modelStatusSchema>;
