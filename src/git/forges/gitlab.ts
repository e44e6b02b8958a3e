import type { Project } from '../../project/project.ts';
import { type ForgeAddress, webUrl } from './address.ts';
import { forgeClient, labelFlags } from './client.ts';
import type { Forge, Issue } from './forge.ts';

interface MergeRequest {
  web_url: string;
  source_project_id?: number;
  target_project_id?: number;
}

const PAGE_SIZE = 100;

export function gitlab(project: Project, address: ForgeAddress): Forge {
  const glab = forgeClient(project, 'glab', address.host, webUrl(address));
  return {
    address,
    requestNoun: 'merge request',
    compareUrl({ base, head, fork }) {
      const query = new URLSearchParams({ 'merge_request[source_branch]': head, 'merge_request[target_branch]': base });
      return `${webUrl(fork ?? address)}/-/merge_requests/new?${query}`;
    },

    async findRequest({ head, fork }) {
      const open = await glab.list<MergeRequest>(['mr', 'list', '--source-branch', head, '--output', 'json']);
      return open.find((request) => (request.source_project_id !== request.target_project_id) === Boolean(fork))
        ?.web_url;
    },

    createRequest: (request) =>
      glab.create([
        ...['mr', 'create', '--title', request.title, '--description', asDescription(request.body), '--yes'],
        ...['--source-branch', request.head, '--target-branch', request.base],
        ...['--head', webUrl(request.fork ?? address)],
        ...(request.draft ? ['--draft'] : []),
        ...(request.assignToSelf ? ['--assignee', '@me'] : []),
        ...labelFlags(request.labels),
      ]),

    async listIssues() {
      const issues: Issue[] = [];
      for (let page = 1; ; page++) {
        const args = ['issue', 'list', '--all', '--output', 'json', '--per-page', `${PAGE_SIZE}`, '--page', `${page}`];
        const batch = await glab.list<{ web_url: string; description?: string }>(args);
        issues.push(...batch.map(({ web_url, description }) => ({ url: web_url, body: description ?? '' })));
        if (batch.length < PAGE_SIZE) return issues;
      }
    },

    createIssue: (title, body) =>
      glab.create(['issue', 'create', '--title', title, '--description', asDescription(body), '--yes']),
  };
}

/** GitLab runs a line that starts with a slash, such as `/merge`; glab opens an editor for `-` or no text. */
function asDescription(body: string): string {
  return `${body.replace(/^\//gm, ' /')}\n`;
}
