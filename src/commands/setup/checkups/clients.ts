import { homedir } from 'node:os';
import { isAbsolute } from 'node:path';
import { hookCommand, hooksPath, installedHooks } from '../../../addons/clients/claude-hooks.ts';
import { commandLineOf, connectsByAddress, readEntry, settingsPath, type Target } from '../../../addons/clients/entries.ts';
import { readSettings, type Settings } from '../../../addons/clients/settings-file.ts';
import { type Client, type ClientName, clientNames, clients, SERVER_NAME, scopesOf } from '../../../addons/clients/table.ts';
import { isObject } from '../../../project/config/kinds.ts';
import { statOf } from '../../../project/file-cache.ts';
import { launchCommand, version } from '../../../project/installation.ts';
import { realPath } from '../../../project/paths.ts';
import type { Project } from '../../../project/project.ts';
import { readText } from '../../../project/text-files.ts';
import { clip } from '../../../project/wording.ts';
import { type Diagnosis, diagnosed, fault, fine, warning } from './diagnosis.ts';
import { type Launch, shakeHands } from './handshake.ts';

/** The options with which the CLI does nothing but serve on stdio. */
const SERVING = /^(--read-only|--(root|tools|role)=.*)$/s;

export async function checkClients({ root }: Project, trusted: boolean): Promise<Diagnosis[]> {
  const found: Diagnosis[] = [];
  for (const name of clientNames) {
    const client: Client = clients[name];
    for (const scope of scopesOf(client)) {
      const target = { client, scope, root };
      found.push(...(await diagnosed(() => checkEntry(name, target, trusted))));
      if (name === 'claude') found.push(...(await diagnosed(() => checkHooks(target))));
    }
  }
  return found.length > 0 ? found : [warning('No client has an entry for Specyard.', 'Run "specyard install <client>".')];
}

async function checkEntry(name: ClientName, target: Target & { root: string }, trusted: boolean): Promise<Diagnosis[]> {
  const { client, scope, root } = target;
  const settings = settingsAboutUs(settingsPath(target));
  const entry = settings && readEntry(settings, client);
  if (!entry) return [];
  const subject = `${client.title}’s entry in ${settings.path}`;
  const reinstall = `Run "specyard install ${name} --scope ${scope}".`;
  if (connectsByAddress(entry)) return [fine(`${subject} names an address, which was not contacted.`)];
  if (entry.enabled === false || entry.disabled === true)
    return [warning(`${subject} is switched off.`, `Switch it on in ${client.title}.`)];

  const words = commandLineOf(entry).map((word) => expand(word, root));
  if (words.length === 0) return [fault(`${subject} has no command.`, reinstall)];
  const missing = words.slice(0, 2).find((word) => isAbsolute(word) && !statOf(word));
  if (missing) return [fault(`${subject} names ${missing}, which does not exist.`, reinstall)];

  // A project's files may have come with a clone, from anybody. The user's own are started as they stand.
  const launch = scope === 'user' || trusted ? asWritten(words, entry, root) : asThisInstallation(words, root);
  if (!launch) {
    const shown = clip(commandLineOf(entry).join(' '), 200);
    const remedy = `${reinstall} Or, if you trust that program, "specyard doctor --trust".`;
    return [fault(`${subject} does not simply start this installation, so it was not run: ${shown}`, remedy)];
  }
  const greeting = await shakeHands(launch);
  if ('failure' in greeting)
    return [fault(`${subject} does not work: ${greeting.failure}.`, `${reinstall} If that does not help, mend the options and variables in the entry.`)];
  const answer = `${subject} starts ${greeting.name} ${greeting.version}`;
  if (greeting.name !== SERVER_NAME) return [fault(`${answer}, which is not Specyard.`, reinstall)];
  if (greeting.version !== version) return [warning(`${answer}, and this is ${version}.`, reinstall)];
  return [fine(`${answer}, with ${greeting.tools} tools.`)];
}

function checkHooks(target: Target): Diagnosis[] {
  const settings = settingsAboutUs(hooksPath(target));
  const hooks = settings ? installedHooks(settings) : [];
  if (!settings || hooks.length === 0) return [];
  if (hooks.every(({ event, command }) => command === hookCommand(event)))
    return [fine(`The hooks in ${settings.path} start this installation.`)];
  const remedy = `Run "specyard install claude --hooks --scope ${target.scope}".`;
  return [warning(`The hooks in ${settings.path} start another installation, which may be gone.`, remedy)];
}

/** A file that does not mention Specyard is none of its business, in whatever state it is. */
function settingsAboutUs(path: string): Settings | undefined {
  const file = readText(path);
  return file?.text.includes(SERVER_NAME) ? readSettings(path, file) : undefined;
}

function asWritten(words: string[], entry: Record<string, unknown>, root: string): Launch {
  const variables = [entry.env, entry.environment].filter(isObject).flatMap((each) => Object.entries(each));
  const own = Object.fromEntries(variables.map(([name, value]) => [name, expand(String(value), root)]));
  return { words, cwd: root, env: { ...process.env, ...own } };
}

/** Without the entry's variables or any option for Node: through either, it could run code of its own. */
function asThisInstallation([program = '', ...args]: string[], root: string): Launch | undefined {
  const [node, script] = launchCommand();
  const isSame = (word = '', path: string): boolean => isAbsolute(word) && realPath(word) === realPath(path);
  const byNode = (program === 'node' || isSame(program, node)) && isSame(args[0], script);
  if (!byNode && !isSame(program, script)) return undefined;
  const options = args.slice(byNode ? 1 : 0).filter((word, index) => index > 0 || word !== 'serve');
  const takesValue = (word = ''): boolean => SERVING.test(`${word}=`);
  const onlyServes = options.every(
    (word, index) => SERVING.test(word) || takesValue(word) || (takesValue(options[index - 1]) && !word.startsWith('-')),
  );
  return onlyServes ? { words: [node, script, ...options], cwd: root, env: process.env } : undefined;
}

/** The clients' `${NAME}`, `${env:NAME}` and `${NAME:-default}`. */
function expand(word: string, root: string): string {
  const known: NodeJS.ProcessEnv = { ...process.env, workspaceFolder: root, userHome: homedir() };
  return word.replace(
    /\$\{(?:env:)?(\w+)(?::-([^${}]*))?\}/g,
    (written, name: string, fallback?: string) => (Object.hasOwn(known, name) && known[name]) || (fallback ?? written),
  );
}
