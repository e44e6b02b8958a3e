/** In a fence longer than any run of backticks inside, so the text cannot end it. */
export function fenced(text: string, language = 'text'): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text.replace(/\r?\n$/, '')}\n${fence}`;
}

/** As many items as fit, and a line that counts the rest and says where they are. */
export function bullets(items: readonly string[], budgetBytes: number, rest: string): string[] {
  let bytes = 0;
  const shown = items
    .map((item) => `- ${item.replace(/\s+/g, ' ')}`)
    .filter((line) => {
      bytes += Buffer.byteLength(line);
      return bytes <= budgetBytes;
    });
  return shown.length < items.length ? [...shown, `- … and ${items.length - shown.length} more: ${rest}.`] : shown;
}
