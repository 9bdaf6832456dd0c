/** Equal for texts that differ only in case, spacing and punctuation. Marks that carry meaning stay: 1.5, -5, C#, 10%. */
export function duplicateKey(content: string): string {
  const words = content
    .normalize()
    .toLowerCase()
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/(?<=\d)\p{P}(?=\d)|(?<![\p{L}\d])[-.](?=\d)|[#%&@/\\]|(\p{P})/gu, (mark, plain?: string) =>
      plain ? ' ' : mark,
    )
    .replace(/\s+/g, ' ')
    .trim();
  return words || content.trim();
}
