import { spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { addRemote, type Folder } from './folder.ts';
import { listenOnLoopback } from './remote-servers.ts';

const hasGh = spawnSync('gh', ['--version'], { env: { ...process.env, GH_NO_UPDATE_NOTIFIER: '1' } }).status === 0;

/** A test that drives the real `gh`. */
export function ghTest(name: string, body: () => Promise<void>) {
  test(name, (context) => {
    context.skip(!hasGh, 'gh is not installed');
    return body();
  });
}

/** gh speaks plain HTTP to this one host, so a proxy on loopback can answer in its place. */
const HOST = 'github.localhost';
const REPOSITORY = `http://${HOST}/acme/shop`;

/** Gives the repository a bare `origin` that goes by a URL on the forge, and returns that remote. */
export function addHostedRemote(repo: Folder, url = `${REPOSITORY}.git`) {
  const remote = addRemote(repo);
  repo.git('remote', 'set-url', 'origin', url);
  repo.git('config', `url.${remote.dir}.insteadOf`, url);
  return remote;
}

/** The part of GitHub's GraphQL API that gh uses for pull requests and issues of acme/shop. */
export async function startGitHub() {
  const forge = {
    issues: [],
    pulls: [],
    /** Called with each operation's name. May answer in its place with an HTTP status. */
    intercept: (_operation: string, _perform: () => unknown): number | undefined => undefined,
    addIssue(issue: { title: string; body: string; state?: string }) {
      const url = `${REPOSITORY}/issues/${forge.issues.length + 1}`;
      forge.issues.push({ state: 'OPEN', url, ...issue });
      return url;
    },
    env: {},
  };
  const all = (nodes: object[]) => ({ nodes, totalCount: nodes.length, pageInfo: { hasNextPage: false } });
  const operations = {
    RepositoryInfo: () => ({
      repository: {
        id: 'shop',
        name: 'shop',
        owner: { login: 'acme' },
        hasIssuesEnabled: true,
        viewerPermission: 'WRITE',
        defaultBranchRef: { name: 'main' },
      },
    }),
    UserCurrent: () => ({ viewer: { login: 'me' } }),
    RepositoryResolveMetadataIDs: (_variables, query: string) => {
      const named = (kind: string, key: string) =>
        Object.fromEntries(
          [...query.matchAll(new RegExp(`(\\w+): ${kind}\\(${key}: ?"([^"]+)"`, 'g'))].map(([, alias, name]) => [
            alias,
            { id: name, [key]: name },
          ]),
        );
      const labels = named('label', 'name');
      return { ...named('user', 'login'), ...(Object.keys(labels).length > 0 && { repository: labels }) };
    },
    PullRequestList: ({ headBranch }) => ({
      repository: {
        pullRequests: all(forge.pulls.filter((pull) => pull.headRefName.split(':').at(-1) === headBranch)),
      },
    }),
    PullRequestForBranch: () => ({ repository: { pullRequests: all([]), defaultBranchRef: { name: 'main' } } }),
    PullRequestCreate: ({ input }) => {
      const number = forge.pulls.length + 1;
      const url = `${REPOSITORY}/pull/${number}`;
      const [owner, forked] = input.headRefName.split(':');
      const origin = { isCrossRepository: Boolean(forked), headRepositoryOwner: { login: forked ? owner : 'acme' } };
      forge.pulls.push({ ...input, ...origin, number, url });
      return { createPullRequest: { pullRequest: { id: url, url } } };
    },
    PullRequestCreateMetadata: ({ input }) => {
      Object.assign(forge.pulls.at(-1), input);
      return { updatePullRequest: { clientMutationId: '' } };
    },
    IssueList: ({ states, limit, endCursor }) => {
      const matching = forge.issues.filter(({ state }) => states.includes(state)).reverse();
      const start = Number(endCursor ?? 0);
      const end = start + Math.min(limit, 100);
      const pageInfo = { hasNextPage: end < matching.length, endCursor: String(end) };
      const issues = { totalCount: matching.length, nodes: matching.slice(start, end), pageInfo };
      return { repository: { hasIssuesEnabled: true, issues } };
    },
    IssueCreate: ({ input }) => ({ createIssue: { issue: { url: forge.addIssue(input) } } }),
  };

  const strays: string[] = [];
  const server = createServer(async (request, response) => {
    const { query = '', variables } = JSON.parse((await text(request)) || '{}');
    const name = /(?:query|mutation) (\w+)/.exec(query)?.[1];
    const elsewhere = (variables?.owner ?? 'acme') !== 'acme' || request.url !== `http://api.${HOST}/graphql`;
    if (elsewhere || !operations[name]) {
      strays.push(`${request.url} ${query} ${JSON.stringify(variables)}`);
      return response.writeHead(404).end();
    }
    const perform = () => operations[name](variables, query);
    const status = forge.intercept(name, perform);
    response.writeHead(status ?? 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(status ? { message: 'Refused' } : { data: perform() }));
  });
  server.on('connect', (request, socket) => {
    strays.push(`CONNECT ${request.url}`);
    socket.destroy();
  });
  const proxy = await listenOnLoopback(server);
  onTestFinished(() => expect(strays, 'requests for anything but the stand-in').toEqual([]));
  forge.env = { HTTP_PROXY: proxy, HTTPS_PROXY: proxy, GH_TOKEN: 'test-token', GH_TELEMETRY: 'false' };
  return forge;
}
