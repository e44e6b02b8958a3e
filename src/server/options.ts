import type { Role } from '../project/caller.ts';

export interface ServerOptions {
  root?: string;
  /** The only folders that may be opened; the client is not asked for its roots. */
  fixedRoots?: string[];
  /** Tool groups to offer. Default: all. */
  groups?: string[];
  readOnly?: boolean;
  role?: Role;
}
