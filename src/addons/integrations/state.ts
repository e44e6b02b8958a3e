import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { jsonOf, projectFile, unlessBroken } from '../data-files.ts';
import { PLAIN_NAME } from '../kinds.ts';
import { type Mapping, mappingOf, textOf, textsOf } from '../loose-values.ts';

export const INTEGRATION_FILE = '.specify/integration.json';
export const INIT_OPTIONS_FILE = '.specify/init-options.json';
export const STATE_SCHEMA = 1;

export interface IntegrationState {
  installed: string[];
  /** The default one, whose way of naming commands the prompts and templates follow. */
  preferred?: string;
  /** By key. */
  settings: Mapping;
}

export function readIntegrationState(project: Project): IntegrationState {
  const file = projectFile(project, INTEGRATION_FILE);
  const data = jsonOf(file);
  if (Number(data.integration_state_schema) > STATE_SCHEMA) {
    throw new SpecyardError(
      'newer_state',
      `${INTEGRATION_FILE} has schema ${data.integration_state_schema}, and this Specyard reads up to ${STATE_SCHEMA}. Upgrade Specyard.`,
    );
  }
  // Before it had this file, Spec Kit noted the agent among its init options.
  const older = file ? undefined : unlessBroken(() => jsonOf(projectFile(project, INIT_OPTIONS_FILE)))?.ai;
  const named = textOf(data.default_integration) ?? textOf(data.integration) ?? textOf(older);
  const installed = [...new Set(textsOf([...textsOf(data.installed_integrations), named]))].filter((key) =>
    PLAIN_NAME.test(key),
  );
  const preferred = installed.find((key) => key === named) ?? installed[0];
  return { installed, preferred, settings: mappingOf(data.integration_settings) };
}
