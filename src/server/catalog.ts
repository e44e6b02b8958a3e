import { readFileSync } from 'node:fs';
import type { Tool } from '@modelcontextprotocol/sdk/types.js';
import { packagePath } from '../project/installation.ts';
import type { Catalog } from '../tools/catalog.ts';
import type { ServerOptions } from './options.ts';

let catalog: { tools: Catalog; protocolVersions: string[] } | undefined;

/** What the build worked out in advance. The newest protocol version comes first. */
export function builtCatalog(): NonNullable<typeof catalog> {
  catalog ??= JSON.parse(readFileSync(packagePath('dist', 'tools.json'), 'utf8')) as NonNullable<typeof catalog>;
  return catalog;
}

export function offeredTools({ groups, readOnly }: ServerOptions): Tool[] {
  return Object.entries(builtCatalog().tools)
    .flatMap(([group, tools]) => (!groups || groups.includes(group) ? tools : []))
    .filter((tool) => !readOnly || tool.annotations?.readOnlyHint);
}
