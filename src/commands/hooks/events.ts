export interface HookEvent {
  /** Claude Code's name for it, and the word after `specyard hook`. */
  event: string;
  /** The tools, or the kinds of session start, that it is wanted for. */
  matcher?: string;
  /** In seconds. */
  timeout: number;
}

/** What `install claude --hooks` registers. */
export const HOOK_EVENTS = [
  { event: 'SessionStart', timeout: 30 },
  { event: 'UserPromptSubmit', timeout: 10 },
  { event: 'PreToolUse', matcher: 'Bash', timeout: 30 },
  // It may commit and push, and so run the repository's own hooks.
  { event: 'PostToolUse', matcher: 'Bash|Edit|MultiEdit|Write|NotebookEdit', timeout: 120 },
  // A command that exits with an error, as a rejected push does, ends in this event instead.
  { event: 'PostToolUseFailure', matcher: 'Bash', timeout: 10 },
  { event: 'Stop', timeout: 15 },
] as const satisfies readonly HookEvent[];

export type HookEventName = (typeof HOOK_EVENTS)[number]['event'];
