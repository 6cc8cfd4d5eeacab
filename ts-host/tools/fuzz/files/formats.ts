import { parseSymbols, readVariable } from '../../debug/symbols';
import { parseFirmware } from '../../../firmware/formats/firmware';
import { type Machine, systemOf } from '../../../machine/machine';
import { loadUntrustedState, requireFit, saveState } from '../../../machine/snapshot/state';
import { createInterpreter } from '../create-interpreter';
import * as samples from './samples';

/** A file's bytes are a string, one character each. */
export interface Format {
  readonly isJson?: boolean;
  readonly hasChecksums?: boolean;
  sample(): Promise<string> | string;
  /** Loads the file and uses what it holds. */
  load(file: string): Promise<unknown>;
}

function bytesOf(file: string): Uint8Array {
  const bytes = new Uint8Array(file.length);
  for (let at = 0; at < file.length; at++) bytes[at] = file.charCodeAt(at);
  return bytes;
}

const fileOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');

const CLOCKS_TO_RUN = 2000;

/** A machine that has run, on a small board. */
async function usedMachine(): Promise<Machine> {
  const firmware = samples.withChecksums(':080000003E08D332000018FEXX\n:00000001XX\n', false);
  const machine = await createInterpreter({ board: samples.BOARD, firmware });
  machine.run({ cycles: CLOCKS_TO_RUN });
  return machine;
}

const firmware = (name: string, sample: string): Format => ({
  hasChecksums: true,
  sample: () => samples.withChecksums(sample, false),
  load: async (file) => createInterpreter({ firmware: parseFirmware(bytesOf(file), name) }),
});

const symbols = (sample: string): Format => ({
  sample: () => sample,
  load: async (file) => {
    const table = parseSymbols([{ name: 'app', contents: bytesOf(file) }]);
    for (const address of [0, 0x208, 0xa001, 0xffff]) table.describe(address);
    const variables = ['crate', 'grid', 'sum'].flatMap((name) => table.variable(name, 0x208) ?? []);
    if (variables.length === 0) return;
    const machine = await usedMachine();
    for (const variable of variables) readVariable(machine, table, variable);
  },
});

const lasting = (option: 'flash' | 'battery', save: 'saveFlash' | 'saveBattery'): Format => ({
  sample: async () => fileOf((await usedMachine())[save]()),
  load: (file) => createInterpreter({ board: samples.BOARD, [option]: bytesOf(file) }),
});

/** A machine that refuses a file must be as it was. */
async function restoreWith(restore: (machine: Machine) => void): Promise<void> {
  const machine = await usedMachine();
  machine.run({ cycles: CLOCKS_TO_RUN });
  const before = fileOf(machine.snapshot());
  try {
    restore(machine);
  } catch (error) {
    if (fileOf(machine.snapshot()) !== before) throw new Error(`The machine changed, although: ${error}`);
    throw error;
  }
}

export const FORMATS = {
  'intel-hex': firmware('app.ihx', samples.INTEL_HEX),
  's-record': firmware('app.s19', samples.S_RECORDS),
  binary: firmware('app', '\x3e\x08\xd3\x32\x00\x00\x18\xfe'.repeat(40)),
  board: {
    isJson: true,
    sample: () => JSON.stringify(samples.BOARD),
    load: async (file) =>
      (await createInterpreter({ board: JSON.parse(file || 'null') })).run({ cycles: CLOCKS_TO_RUN }),
  },
  snapshot: {
    sample: async () => fileOf((await usedMachine()).snapshot()),
    load: (file) => restoreWith((machine) => machine.restore(bytesOf(file))),
  },
  // What lies behind a snapshot's checksum, which random damage never gets past.
  'snapshot-state': {
    isJson: true,
    sample: async () => JSON.stringify(JSON.parse(saveState(systemOf(await usedMachine()))).units),
    load: (file) =>
      restoreWith((machine) => {
        const system = systemOf(machine);
        const state = { ...JSON.parse(saveState(system)), units: { ...JSON.parse(file || '{}') } };
        requireFit(system, state);
        loadUntrustedState(system, state);
      }),
  },
  flash: lasting('flash', 'saveFlash'),
  battery: lasting('battery', 'saveBattery'),
  cdb: symbols(samples.CDB),
  noi: symbols(samples.NOI),
  'sdcc-map': symbols(samples.SDCC_MAP),
  'dynamic-c-map': symbols(samples.DYNAMIC_C_MAP),
} satisfies Record<string, Format>;
