// Where a run's time goes, from V8's sampling profiler: timing each switch of engine would cost more than the switch.
import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';
import type { CoreExports } from '../../chip/cpu/core';
import type { EngineName } from '../../machine/run/engines';

/** `host` is the JavaScript side: peripherals, scheduling, decoding and planning. */
export type TimeShares = Record<EngineName | 'host', number>;

const PROFILER_FRAMES = ['(root)', '(program)', '(idle)'];

/** An exported Wasm function's `name` is its index, which is also how the profiler knows it. */
const indexOfFrame = ({ functionName }: Profiler.ProfileNode['callFrame']): string | undefined =>
  /^(?:wasm-function\[|\$func)?(\d+)\]?$/.exec(functionName)?.[1];

export function sharesOf({ nodes, samples = [] }: Profiler.Profile, core: CoreExports): TimeShares {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const owners = new Map<number, keyof TimeShares>();
  const interpreting = [core.step, core.runInterpreter, core.runIdlePass].map(({ name }) => name);
  // What else the host calls, such as the entry to an interrupt, belongs to no engine.
  const ownerInCore = (index: string, caller: keyof TimeShares): keyof TimeShares =>
    interpreting.includes(index) ? 'interpreter' : index === core.runBlocks.name ? 'blocks' : caller;

  // The first Wasm frame on any stack is the core's, and any other module's is a compiled region.
  const visit = (node: Profiler.ProfileNode, caller: keyof TimeShares, coreUrl: string | undefined): void => {
    const { url, functionName } = node.callFrame;
    const index = url.startsWith('wasm:') ? indexOfFrame(node.callFrame) : undefined;
    let owner: keyof TimeShares = 'host';
    if (url.startsWith('wasm:') && index === undefined) owner = caller;
    else if (index !== undefined && url !== (coreUrl ??= url)) owner = 'jit';
    else if (index !== undefined) owner = ownerInCore(index, caller);
    if (!PROFILER_FRAMES.includes(functionName)) owners.set(node.id, owner);
    for (const child of node.children ?? []) visit(byId.get(child)!, owner, coreUrl);
  };
  visit(nodes[0], 'host', undefined);

  const shares = { jit: 0, blocks: 0, interpreter: 0, host: 0 };
  const counted = samples.flatMap((id) => owners.get(id) ?? []);
  for (const owner of counted) shares[owner] += 1 / counted.length;
  return shares;
}

export async function sampleTimeShares(core: CoreExports, run: () => void): Promise<TimeShares> {
  const session = new Session();
  session.connect();
  try {
    await session.post('Profiler.enable');
    await session.post('Profiler.start');
    run();
    return sharesOf((await session.post('Profiler.stop')).profile, core);
  } finally {
    session.disconnect();
  }
}
