import { assemble } from '../../translator/assembler/assemble';
import { createMachine } from '../../ts-host/machine/create-machine';
import type { EngineName } from '../../ts-host/machine/run/engines';
import type { BenchContext } from '../context';
import type { Row, Table } from '../table';

const EMULATED_SECONDS = 2;
/** The undivided clock, and flash without wait states. */
const FULL_SPEED = 'ld a,0x08; ioi ld (0x00),a; ld a,0xc8; ioi ld (0x14),a';

const rewriting = (register: number, first: number, second: number): string =>
  `${FULL_SPEED}; again: ld a,${first}; ioi ld (${register}),a; ld a,${second}; ioi ld (${register}),a; jr again`;

const PROGRAMS = {
  'a bank register rewritten': rewriting(0x16, 0xc5, 0xc0),
  'MMIDR rewritten': rewriting(0x10, 0x00, 0x20),
  'the clock mode rewritten': rewriting(0x00, 0x08, 0x04),
  'a runaway': 'ld a,0x08; ioi ld (0x00),a; rst 0x38',
};

async function run(source: string, engine: EngineName): Promise<{ speed: number; end: string }> {
  const machine = await createMachine({ firmware: assemble(source).bytes, engine, watchdog: false });
  const stop = machine.run({ seconds: EMULATED_SECONDS });
  if (stop.reason !== 'limit') throw new Error(`The run ended early: ${JSON.stringify(stop)}`);
  const { hostSeconds, emulatedSeconds, instructions, cycles } = machine.stats;
  const end = `PC ${machine.registers.pc} after ${instructions} instructions and ${cycles} clocks`;
  machine.dispose();
  return { speed: emulatedSeconds / hostSeconds, end };
}

/** These print no answer, so each engine must end where the interpreter does. */
export async function measure(context: BenchContext): Promise<Table[]> {
  if (!context.wants('hostile')) return [];
  const rows: Row[] = [];
  for (const [workload, source] of Object.entries(PROGRAMS)) {
    const reference = await run(source, 'interpreter');
    const speeds: Record<string, number> = {};
    for (const engine of context.engines) {
      const { speed, end } = engine === 'interpreter' ? reference : await run(source, engine);
      if (end !== reference.end) throw new Error(`${workload} on ${engine}: ${end}, not ${reference.end}`);
      speeds[engine] = speed;
    }
    rows.push({ workload, ...speeds });
  }
  return [{ title: 'Loops that change the machine (multiples of real time)', rows }];
}
