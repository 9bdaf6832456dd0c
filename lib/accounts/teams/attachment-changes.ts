/** What it takes to get from one set of workspace ids to another. */
export function attachmentChanges(
  before: readonly string[],
  after: readonly string[],
): { attached: string[]; detached: string[] } {
  const [had, has] = [new Set(before), new Set(after)];
  return {
    attached: [...has].filter((id) => !had.has(id)),
    detached: [...had].filter((id) => !has.has(id)),
  };
}
