import type { Role } from '../project/caller.ts';

export interface ServerOptions {
  root?: string;
  /** Tool groups to offer. Default: all. */
  groups?: string[];
  readOnly?: boolean;
  role?: Role;
}
