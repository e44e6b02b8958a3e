import {
  addIntegrations,
  type IntegrationChange,
  type IntegrationOptions,
  removeIntegrations,
  switchIntegration,
  upgradeIntegrations,
} from '../../addons/integrations/lifecycle.ts';
import { type IntegrationOverview, listIntegrations } from '../../addons/integrations/overview.ts';
import type { Project } from '../../project/project.ts';
import { lines, listSome, plural } from '../../project/wording.ts';
import { table } from '../output.ts';
import { type Action, commandOfActions } from './actions.ts';

const NONE = 'No integration is installed. See the agents with "specyard integration list --all".';

const options = {
  force: { description: 'Also replace or remove files that you edited or Spec Kit wrote, keeping a copy' },
  'no-context': { description: "Leave the agent's context file alone" },
  'commands-dir': { value: 'folder', description: 'For generic: where the commands go' },
  commands: { description: 'For copilot: agent and prompt files instead of skills' },
  all: { description: 'List every agent, installed or not' },
} as const;

type OptionName = keyof typeof options;

const LAYOUT: OptionName[] = ['commands-dir', 'commands'];

export default commandOfActions('integration', options, {
  add: changing('<agent...>', addIntegrations, LAYOUT),
  remove: changing('<agent...>', removeIntegrations),
  switch: changing('<agent>', (project, [key = ''], given) => switchIntegration(project, key, given), LAYOUT),
  upgrade: changing('[agent...]', upgradeIntegrations),
  list: {
    words: '',
    options: ['all'],
    run(project, _, { all }) {
      const listed = listIntegrations(project).filter(({ installed }) => all || installed);
      const rows = listed.map((agent) => [agent.key, agent.name, agent.folder, standing(agent)]);
      return { data: listed, text: table(rows) || NONE };
    },
  },
});

function changing(
  words: string,
  change: (project: Project, keys: string[], given: IntegrationOptions) => Promise<IntegrationChange>,
  more: OptionName[] = [],
): Action<typeof options> {
  return {
    words,
    options: ['force', 'no-context', ...more],
    async run(project, keys, { force, commands, 'commands-dir': commandsDir, 'no-context': noContext }) {
      const result = await change(project, keys, { force, commands, commandsDir, noContext });
      return { data: result, text: describe(result) };
    },
  };
}

function describe({ ready, dropped, written, removed, kept, backups, context }: IntegrationChange): string {
  const keptLine = (state: string, why: string): string | false => {
    const paths = kept.filter((file) => file.state === state).map(({ path }) => path);
    return paths.length > 0 && `Kept ${plural(paths.length, 'file')} that ${why}: ${listSome(paths, 3)}`;
  };
  if (ready.length + dropped.length === 0) return NONE;
  return lines(
    dropped.map((key) => `Removed ${key}.`),
    ready.map(({ key, example }) => `Set up ${key}. Try: ${example} <what you want to build>`),
    written.length > 0 && `Wrote ${plural(written.length, 'file')}.`,
    removed.length > 0 && `Removed ${plural(removed.length, 'file')}.`,
    context.length > 0 && `Changed the managed section of ${context.join(', ')}.`,
    keptLine('edited', 'you edited'),
    keptLine('foreign', 'Specyard did not write'),
    kept.length > 0 && 'With --force these go too, and a copy of each is kept.',
    backups.length > 0 && `Moved ${plural(backups.length, 'file')} to ${backups[0]?.split('/', 3).join('/')}.`,
    ready.length > 0 && 'The commands need the MCP server (see "specyard install --help"), or specyard on the PATH.',
  );
}

function standing({ installed, default: isDefault, managed, files }: IntegrationOverview): string {
  if (!installed) return '';
  const counts = Object.entries(files).map(([state, paths]) => `${paths.length} ${state}`);
  return [isDefault ? 'default' : 'installed', ...(managed ? counts : ['set up by Spec Kit'])].join(', ');
}
