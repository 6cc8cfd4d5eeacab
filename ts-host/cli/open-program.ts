// What the commands that take one program do alike.
import { type Plan, planFor } from '../node/harness/plan';
import { isGiven, type StoredName } from '../node/harness/program';
import { dashed, type Options, replacedBy } from '../tools/harness/options';

export const STORED_NAMES: readonly StoredName[] = ['flash', 'battery', 'storage'];

/** Says where a scenario sets an option aside. */
export async function planCommand(
  paths: readonly string[],
  given: Options,
  tell: (message: string) => void,
): Promise<Plan> {
  const plan = await planFor(paths, given);
  for (const name of replacedBy(given, plan.keys))
    if (!STORED_NAMES.some((stored) => stored === name && isGiven(plan, stored)))
      tell(`the scenario has its own ${dashed(name)}, which goes before the command's`);
  return plan;
}
