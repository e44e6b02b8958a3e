import type { ForgeAddress } from './address.ts';

/** The branches of a pull or merge request. */
export interface RequestBranches {
  base: string;
  head: string;
  /** Set when `head` lives in another repository than `base`. */
  fork?: ForgeAddress;
}

export interface NewRequest extends RequestBranches {
  title: string;
  body: string;
  draft: boolean;
  labels: readonly string[];
  assignToSelf: boolean;
}

export interface Issue {
  url: string;
  body: string;
}

/** One repository on GitHub or GitLab. A failure is `no_forge_cli`, `forge_auth` or `forge_failed`. */
export interface Forge {
  readonly address: ForgeAddress;
  readonly requestNoun: 'pull request' | 'merge request';
  /** The page on which a person opens the request by hand. */
  compareUrl(branches: RequestBranches): string;
  /** The URL of the open request from this branch, if there is one. */
  findRequest(branches: RequestBranches): Promise<string | undefined>;
  createRequest(request: NewRequest): Promise<string>;
  /** Every issue, closed ones too. */
  listIssues(): Promise<Issue[]>;
  createIssue(title: string, body: string): Promise<string>;
}
