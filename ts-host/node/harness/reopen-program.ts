import type { Options } from '../../tools/harness/options';
import { planFor } from './plan';
import { Program } from './program';

/** Opens in another thread the scenario that a `Program` has open. `image` has been built already. */
export async function reopenProgram(job: {
  scenario: string;
  options: Options;
  image: string | undefined;
}): Promise<Program> {
  const { scenario, options, image } = job;
  const plan = { ...(await planFor([scenario], {})), options, firmware: image === undefined ? [] : [image] };
  return Program.open(plan, { isTest: true, warn: () => {} });
}
