// Tells of a power cut: its moment, the write that it met, and where the firmware was.
import type { Write } from '../../chip/lasting/lasting-memory';
import { hex } from '../../common/hex';
import { systemOf } from '../../machine/machine';
import { backtraceOf } from '../debug/debugger/backtrace';
import { Target } from '../debug/debugger/target';
import { type Address, addressOf } from '../debug/symbols';
import type { Stage } from '../scenario/steps/step-type';

const FRAMES_SHOWN = 6;
const NAMES = { program: 'programming', erase: 'erase', rewrite: 'rewriting', sequence: 'writing' };

interface Begun {
  readonly memory: string;
  readonly write: Write;
  readonly from: Address;
}

function writeText(memory: string, { kind, at, length }: Write): string {
  const place = length === 1 ? hex(at, 5) : `${hex(at, 5)} to ${hex(at + length - 1, 5)}`;
  return `the ${NAMES[kind]} of ${memory} at ${place}`;
}

export class CutReporter {
  /** The latest write to each memory, the latest of all last. */
  private begun: readonly Begun[] = [];

  constructor(private readonly stage: Stage) {
    const { context, cpu } = systemOf(stage.machine);
    const { watchers } = context.lasting;
    const note = ({ name: memory }: { name: string }, write: Write): void => {
      const from = addressOf(cpu.registers.pc, cpu.registers.xpc);
      this.begun = [...this.begun.filter((other) => other.memory !== memory), { memory, write, from }];
    };
    watchers.add(note);
    stage.defer(() => watchers.delete(note));
    stage.keep(() => {
      const { begun } = this;
      return () => (this.begun = begun);
    });
  }

  /** `cut` cuts the power of a machine at rest. */
  around(cut: () => void): string[] {
    const { machine } = this.stage;
    const { table } = this.stage.symbols();
    const frames = backtraceOf(new Target(machine, table), FRAMES_SHOWN).filter(({ via }) => via !== 'guess');
    const { now } = systemOf(machine).context.scheduler;
    // A debugger may have gone back since.
    const begun = this.begun.filter(({ write }) => write.startTick <= now);
    const withOrigin = (memory: string, write: Write): string => {
      const from = begun.find(
        (each) => each.memory === memory && each.write.startTick === write.startTick,
      )?.from;
      return writeText(memory, write) + (from ? `, begun at ${table.describe(from)}` : '');
    };
    cut();
    const met = systemOf(machine).cutWrites.map(
      (write) => `${write.isTorn ? 'it tore' : 'it came just before'} ${withOrigin(write.memory, write)}`,
    );
    const last = begun.slice(-1).map(({ memory, write }) => `it came after ${withOrigin(memory, write)}`);
    return [
      `the power was cut at ${machine.seconds.toFixed(6)} s`,
      ...(met.length > 0 ? met : last).map((line) => `  ${line}`),
      ...frames.map(
        ({ place }, depth) => `  ${depth === 0 ? 'the CPU was at' : 'called from'} ${place.text}`,
      ),
    ];
  }
}
