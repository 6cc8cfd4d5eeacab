import { Emitter } from './emitter';
import { lift } from './lifter';
import type { RegionPlan } from './plan';
import { ModuleWriter } from './wasm/module';

/** Turns plans into the bytes of one Wasm module, which has a function for each. */
export type Compiler = (plans: readonly RegionPlan[]) => Uint8Array<ArrayBuffer>;

export const compile: Compiler = (plans) => {
  const module = new ModuleWriter();
  for (const plan of plans) module.add((code) => new Emitter(code, lift(plan)).emit());
  return module.finish();
};
