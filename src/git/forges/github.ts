import type { Project } from '../../project/project.ts';
import { type ForgeAddress, webUrl } from './address.ts';
import { forgeClient, labelFlags } from './client.ts';
import type { Forge, RequestBranches } from './forge.ts';

interface PullRequest {
  url: string;
  isCrossRepository?: boolean;
  headRepositoryOwner?: { login: string };
}

/** gh reads page after page up to its limit, and stops at the last. */
const EVERY_ISSUE = '1000000';
/** That one command stands for many requests. */
const LISTING_TIME_LIMITS = 10;

export function github(project: Project, address: ForgeAddress): Forge {
  const gh = forgeClient(project, 'gh', address.host, `${address.host}/${address.path}`);
  return {
    address,
    requestNoun: 'pull request',
    compareUrl: (branches) =>
      `${webUrl(address)}/compare/${inPath(branches.base)}...${inPath(qualifiedHead(branches))}?expand=1`,

    async findRequest({ head, fork }) {
      const fields = 'url,isCrossRepository,headRepositoryOwner';
      const open = await gh.list<PullRequest>(['pr', 'list', '--head', head, '--state', 'open', '--json', fields]);
      // Anyone's fork may have a branch of the same name.
      const isOurs = ({ isCrossRepository, headRepositoryOwner }: PullRequest): boolean =>
        fork ? headRepositoryOwner?.login.toLowerCase() === ownerOf(fork).toLowerCase() : !isCrossRepository;
      return open.find(isOurs)?.url;
    },

    createRequest: (request) =>
      gh.create(
        [
          ...['pr', 'create', '--title', request.title, '--body-file', '-'],
          ...['--base', request.base, '--head', qualifiedHead(request)],
          ...(request.draft ? ['--draft'] : []),
          ...(request.assignToSelf ? ['--assignee', '@me'] : []),
          ...labelFlags(request.labels),
        ],
        request.body,
      ),

    async listIssues() {
      const args = ['issue', 'list', '--state', 'all', '--limit', EVERY_ISSUE, '--json', 'url,body'];
      const issues = await gh.list<{ url: string; body?: string }>(args, LISTING_TIME_LIMITS);
      return issues.map(({ url, body }) => ({ url, body: body ?? '' }));
    },

    createIssue: (title, body) => gh.create(['issue', 'create', '--title', title, '--body-file', '-'], body),
  };
}

function qualifiedHead({ head, fork }: RequestBranches): string {
  return fork ? `${ownerOf(fork)}:${head}` : head;
}

function ownerOf({ path }: ForgeAddress): string {
  return path.slice(0, path.indexOf('/'));
}

function inPath(name: string): string {
  return name.replace(/[^/:]+/g, encodeURIComponent);
}
