/** The whole lines from the start of `text` that fit in `bytes` of JSON, and a last line that states the cut. */
export function firstLines(text: string, bytes: number): string {
  const all = text.split('\n');
  let used = 0;
  const end = all.findIndex((line) => {
    used += Buffer.byteLength(JSON.stringify(line));
    return used > bytes;
  });
  return end < 0 ? text : [...all.slice(0, end), `[cut: ${all.length - end} more lines]`].join('\n');
}
