import { choice, flag, guarded, seconds, text } from './kinds.ts';

export const taskSettings = {
  'tasks.stories': choice(['parallel', 'sequential'], 'Whether user-story phases may be worked on side by side.'),
  'tasks.review': guarded(flag(false, 'A second agent must approve each completed task.')),
  'claims.leaseSeconds': seconds(1800, 'How long a claim lasts after its holder’s last sign of life.'),
  'claims.store': guarded(choice(['local', 'remote', 'postgres'], 'Where claims and feature numbers are kept.')),
  'claims.clockSkewSeconds': guarded(
    seconds(120, 'With the remote store: how far the clocks of two machines may differ. It is added to every lease.'),
  ),
  'claims.project': guarded(
    text(
      '',
      'With the postgres store: this repository’s name in the database. Empty: the clones agree on one through their remote.',
    ),
  ),
};
