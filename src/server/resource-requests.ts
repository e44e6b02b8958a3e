import type {
  CompleteRequest,
  CompleteResult,
  ListResourcesResult,
  ReadResourceResult,
  Resource,
} from '@modelcontextprotocol/sdk/types.js';
import { hasCode, SpecyardError } from '../project/errors.ts';
import { page } from '../project/paging.ts';
import { listResources } from '../resources/catalog.ts';
import { complete } from '../resources/completion.ts';
import { readResource } from '../resources/read.ts';
import type { Connection, RequestContext } from './connection.ts';
import { protocolError } from './protocol-errors.ts';

export { resourceTemplates } from '../resources/catalog.ts';

const PAGE_SIZE = 100;
const LIST_CHECK_MS = 1000;
const CONTENT_CHECK_MS = 300;

export async function answerResourceList(
  connection: Connection,
  cursor: string | undefined,
  request: RequestContext,
): Promise<ListResourcesResult> {
  const { server, watches } = connection;
  const list = async (): Promise<Resource[]> => listResources(await connection.project(request));
  try {
    if (cursor !== undefined && !/^\d+$/.test(cursor)) {
      throw new SpecyardError('bad_argument', 'That cursor is not one of this server’s. List again without it.');
    }
    if (!watches.has('resources'))
      await watches.start('resources', LIST_CHECK_MS, list, () => server.sendResourceListChanged());
    const { items, nextOffset } = page(await list(), { offset: Number(cursor ?? 0) }, PAGE_SIZE, 19_000);
    return { resources: items, nextCursor: nextOffset?.toString() };
  } catch (error) {
    // Clients list on their own at start-up, and some drop a server that fails then. Tools report these two.
    if (hasCode(error, 'no_project', 'bad_config')) return { resources: [] };
    throw protocolError(error, 'resource');
  }
}

export async function answerResourceRead(
  connection: Connection,
  uri: string,
  request: RequestContext,
): Promise<ReadResourceResult> {
  try {
    return await readResource(await connection.project(request), uri);
  } catch (error) {
    throw protocolError(error, 'resource');
  }
}

/** What does not exist yet can be subscribed to, and is announced when it appears. */
export function subscribe(connection: Connection, uri: string, request: RequestContext): Promise<void> {
  const look = (): Promise<ReadResourceResult> => answerResourceRead(connection, uri, request);
  return connection.watches.start(`uri:${uri}`, CONTENT_CHECK_MS, look, () =>
    connection.server.sendResourceUpdated({ uri }),
  );
}

export function unsubscribe(connection: Connection, uri: string): void {
  connection.watches.stop(`uri:${uri}`);
}

/** The person is still typing, so whatever is wrong, there is just nothing to offer. */
export async function answerCompletion(
  connection: Connection,
  params: CompleteRequest['params'],
  request: RequestContext,
): Promise<CompleteResult> {
  try {
    return complete(await connection.project(request), params);
  } catch {
    return { completion: { values: [] } };
  }
}
