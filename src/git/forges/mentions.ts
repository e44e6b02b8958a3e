/** `@types/node` or `@Input` in a task or a commit is code. A forge would notify whoever has that name. */
export function withoutMentions(markdown: string): string {
  return markdown
    .split(/(```[\s\S]*?```|`[^`\n]*`)/)
    .map((part, index) => (index % 2 === 1 ? part : part.replace(/(?<![\w/])@\w[\w/-]*/g, '`$&`')))
    .join('');
}
