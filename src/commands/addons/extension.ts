import { removeAddon } from '../../addons/install/lifecycle.ts';
import { commandOfActions } from './actions.ts';
import { addonActions, addonOptions, changed } from './addon-actions.ts';

const options = { ...addonOptions, 'keep-config': { description: 'Leave its settings in place for a later add' } };

export default commandOfActions<typeof options>('extension', options, {
  ...addonActions('extension'),
  remove: {
    words: '<id>',
    options: ['keep-config', 'force'],
    run: async (project, [id = ''], { force, 'keep-config': keepConfig }) =>
      changed('Removed', await removeAddon(project, 'extension', id, { force, keepConfig })),
  },
});
