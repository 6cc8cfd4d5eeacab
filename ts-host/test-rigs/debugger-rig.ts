import { readFileSync } from 'node:fs';
import { Debugger } from '../tools/debug/debugger';
import { parseSymbols } from '../tools/debug/symbols';
import { createEagerMachine } from './eager-machine';
import type { EngineName } from '../machine/run/engines';
import { bootAssembly } from './firmware';

const read = (name: string) => readFileSync(new URL(`../../test-roms/images/${name}`, import.meta.url));

/** The C program in test-roms/debug, at reset. */
export async function debugC(engine: EngineName = 'blocks') {
  const machine = await createEagerMachine({ firmware: read('debuggee.ihx'), engine });
  const files = ['debuggee.cdb', 'debuggee.map'].map((name) => ({ name, contents: read(name) }));
  const debug = new Debugger(machine, parseSymbols(files));
  const runTo = (where: string) => {
    const { id } = debug.addBreakpoint(where);
    const stop = debug.continue();
    debug.remove(id);
    return stop;
  };
  return { machine, debug, runTo };
}

export async function debugAssembly(source: string, engine: EngineName = 'blocks', historyBytes?: number) {
  const { machine, labels } = await bootAssembly(source, { engine, watchdog: false });
  return { machine, labels, debug: new Debugger(machine, undefined, { historyBytes }) };
}
