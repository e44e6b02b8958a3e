import { type Caller, silentCaller } from '../project/caller.ts';
import { SpecyardError } from '../project/errors.ts';
import { chooseRoots, openWithin, type Project } from '../project/project.ts';

export interface Option {
  /** What the help calls its value. Without it, the option is a switch. */
  value?: string;
  description: string;
}

type Values<Options> = { root?: string } & {
  [Name in keyof Options]?: Options[Name] extends { value: string } ? string : boolean;
};

export interface Command<Options extends Record<string, Option> = Record<string, Option>> {
  /** What follows the command's name, a line for each form. */
  usage: string[];
  /** Every command also takes `--root` and `--help`. */
  options: Options;
  /** Whether it takes words besides its options. */
  takesWords?: boolean;
  /** Resolves to the exit code: 0 fine, 1 findings or a refusal. Throw `wrongUse` for 2. */
  run(values: Values<Options>, words: string[]): number | Promise<number>;
}

/** A command's line in the help, and its code, loaded only when it runs. */
export type CommandTable = Record<string, { summary: string; load(): Promise<{ default: Command }> }>;

export function defineCommand<const Options extends Record<string, Option>>(command: Command<Options>): Command {
  return command as Command;
}

export function wrongUse(message: string): SpecyardError {
  return new SpecyardError('bad_argument', message);
}

export function terminalCaller(): Caller {
  return { ...silentCaller(), progress: (message) => process.stderr.isTTY && console.error(message) };
}

/** A person's shell may have inherited CLAUDE_PROJECT_DIR; what they mean is where they stand. */
export function terminalRoots({ root }: { root?: string }): string[] {
  return chooseRoots(root ?? process.cwd()).slice(0, 1);
}

export function commandProject(values: { root?: string }): Project {
  return openWithin(terminalRoots(values), undefined, terminalCaller());
}
