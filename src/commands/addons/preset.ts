import type { Composed } from '../../addons/composition.ts';
import { resolveCommand } from '../../addons/prompts.ts';
import { listTemplates, resolveScript, resolveTemplate } from '../../addons/templates.ts';
import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { lines, listSome } from '../../project/wording.ts';
import { table } from '../output.ts';
import { commandOfActions } from './actions.ts';
import { addonActions, addonOptions } from './addon-actions.ts';

const options = { ...addonOptions, text: { description: 'Print the composed text instead of its layers' } };

export default commandOfActions<typeof options>('preset', options, {
  ...addonActions('preset'),
  resolve: {
    words: '<template|command|script>',
    options: ['text'],
    run(project, [name = ''], values) {
      const composed = resolveAny(project, name.replace(/\.(md|sh)$/, ''));
      const rows = composed.layers.map(({ source, strategy, used }) => [used ? strategy : 'unused', source]);
      const layers = lines(`${name} comes from ${composed.source}. Its layers, strongest first:`, table(rows, '  '));
      return { data: { name, ...composed }, text: values.text ? composed.text.trimEnd() : layers };
    },
  },
});

function resolveAny(project: Project, name: string): Composed {
  const composed = resolveTemplate(project, name) ?? resolveCommand(project, name) ?? resolveScript(project, name);
  if (composed) return composed;
  throw new SpecyardError(
    'unknown_template',
    `No layer provides "${name}". Name a command such as speckit.plan, or one of ${listSome(listTemplates(project), 20)}.`,
  );
}
