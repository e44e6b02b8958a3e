import { branchTip, findCommit, readRef } from '../../../git/refs.ts';
import { describeRejection } from '../../../git/remote/failures.ts';
import { asksBeforeForce, divergenceFrom, forceRefusal } from '../../../git/remote/force.ts';
import { reservation } from '../../../git/remote/spawned-agents.ts';
import { labelOf, pushTarget, type RemoteBranch, readRemotes, trackingRef } from '../../../git/remote/target.ts';
import { tryGit } from '../../../git/run.ts';
import { isUnattended } from '../../../project/consent.ts';
import type { Project } from '../../../project/project.ts';
import { inAHurry } from '../checkout.ts';
import type { Reply } from '../protocol.ts';
import { type Arguments, type GitCall, hasOption, readArguments } from '../shell/git-calls.ts';
import type { Place } from './place.ts';

/** A forced update. `branch` is absent where what is pushed is not one branch known by name. */
interface Update {
  branch?: string;
  target: RemoteBranch;
}

const VALUED = ['-o', '--push-option', '--repo', '--receive-pack', '--exec'];
const FORCING = ['-f', '--force', '--force-with-lease', '--mirror'];

export async function guardPush(call: GitCall, place: Place): Promise<Reply | undefined> {
  const { project } = place;
  const args = readArguments(call.args, VALUED);
  if (hasOption(args, '-n', '--dry-run', '-h', '--help')) return undefined;
  const reserved = reservation(project, 'push');
  if (reserved) return { decision: 'deny', facts: [reserved] };
  const toConfirm: string[] = [];
  for (const update of await forcedUpdates(args, place)) {
    const { target } = update;
    const refusal = await forceRefusal(project, target);
    if (refusal) return { decision: 'deny', facts: [refusal.fact] };
    const loss = await whatIsErased(project, update);
    if (loss === 'others-work')
      return { decision: 'deny', facts: [describeRejection('unintegrated', labelOf(target))] };
    if (loss === 'unknown' || (await asksBeforeForce(project, target))) toConfirm.push(labelOf(target));
  }
  if (toConfirm.length === 0) return undefined;
  const fact = `A forced push to ${toConfirm.join(', ')} needs the person’s consent (rebase.allowForcePush).`;
  return { decision: isUnattended(project) ? 'deny' : 'ask', facts: [fact] };
}

async function forcedUpdates(args: Arguments, { project, branch }: Place): Promise<Update[]> {
  const [named, ...given] = [...args.operands, ...(args.paths ?? [])];
  const refspecs =
    given.length > 0 ? given : [hasOption(args, '--all', '--branches', '--mirror', '--tags') ? '*' : undefined];
  const forced = hasOption(args, ...FORCING) ? refspecs : refspecs.filter((refspec) => refspec?.startsWith('+'));
  if (forced.length === 0) return [];
  const usual = await pushTarget(project, await readRemotes(project), branch ?? 'HEAD');
  return forced.map((refspec) => {
    // A name that only running would tell is most often that of the checked-out branch.
    const [source, destination] = refspec?.split(':').map((side) => side.replace(/^\+?(refs\/heads\/)?/, '')) ?? [];
    const local = source === undefined || source === 'HEAD' || source === '@' ? branch : source;
    const name = destination ?? (source === undefined ? usual.name : (local ?? 'HEAD'));
    return { branch: local, target: { remote: named ?? usual.remote, name } };
  });
}

/** Asks the remote without fetching: a fetch would make a later bare `--force-with-lease` pass. */
async function whatIsErased(
  project: Project,
  { branch, target }: Update,
): Promise<'own-work' | 'others-work' | 'unknown'> {
  if (!branch || !(await branchTip(project, branch))) return 'unknown';
  const args = ['ls-remote', '--', target.remote, `refs/heads/${target.name}`];
  const live = await tryGit(inAHurry(project), args, { network: true });
  const tip = live.ok ? /^\w+/.exec(live.stdout)?.[0] : await readRef(project, trackingRef(target));
  if (!tip) return 'own-work';
  const isSafe = (await findCommit(project, tip)) && !(await divergenceFrom(project, branch, tip))?.unintegrated.length;
  return isSafe ? 'own-work' : 'others-work';
}
