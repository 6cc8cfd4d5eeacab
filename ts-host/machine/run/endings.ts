// What it means when the CPU jumps to itself, runs into blank memory, or meets an undefined opcode.
import { MUTED_SIGNALS, SIGNAL_RST38 } from '../../../as-core/layout';
import { hex, hexBytes } from '../../common/hex';
import type { Core } from '../../chip/cpu/core';
import type { Cpu } from '../../chip/cpu/cpu';
import type { Listeners } from '../../chip/listeners';
import type { MemoryBus } from '../../chip/memory/memory-bus';
import type { SerialSystem } from '../../chip/peripherals/serial';
import type { ChipContext } from '../../chip/unit';
import type { Runner } from './runner';

export interface EndingParts {
  readonly context: ChipContext;
  readonly core: Core;
  readonly cpu: Cpu;
  readonly memory: MemoryBus;
  readonly serial: SerialSystem;
  readonly runner: Runner;
  readonly stayOn: boolean;
  readonly runaways: Listeners<string>;
}

const RST28 = 0xef;
const BLANK = 0xff;

/** Ends the run if nothing can ever leave the loop and the last byte has gone out. */
export function jumpedToSelf(system: EndingParts): void {
  const { runner, context, core, serial, cpu, memory } = system;
  if (system.stayOn || context.interrupts.canInterrupt(core.priority) || !serial.drained()) return;
  // SDCC's exit() ends in RST 28 and this jump.
  const exited = memory.peek((cpu.registers.pc - 1) & 0xffff, 'code') === RST28;
  runner.stop(exited ? { reason: 'exited', exitCode: cpu.registers.a } : { reason: 'halted' });
}

/** One RST 38 may be meant. One that more 0xff bytes follow is blank memory. */
export function ranRst38(system: EndingParts): void {
  const { memory } = system;
  const { pc } = system.cpu.registers;
  if ([1, 2, 3].some((ahead) => memory.peek((pc + ahead) & 0xffff, 'code') !== BLANK)) return;
  const what = memory.locateLogical(pc, 'code') ? 'erased' : 'unmapped';
  const physical = hex(memory.physicalAddress(pc, 'code'), 5);
  // A runaway would bring the core here at every instruction.
  system.core.memory.set(MUTED_SIGNALS, 1 << SIGNAL_RST38);
  const message = `ran into ${what} memory at physical address ${physical}`;
  system.context.services.notice('blank-memory', `The CPU ${message}`);
  system.runaways.emit(message);
}

/** Once the CPU is back in its program, after a reset or in an earlier state. */
export function awaitRunaway({ core }: EndingParts): void {
  core.memory.set(MUTED_SIGNALS, 0);
}

export function metUndefinedOpcode({ cpu, memory, runner }: EndingParts): void {
  const { pc } = cpu.registers;
  const bytes = Array.from({ length: cpu.decodeAt(pc).length }, (_, i) =>
    memory.peek((pc + i) & 0xffff, 'code'),
  );
  const physical = hex(memory.physicalAddress(pc, 'code'), 5);
  runner.stop({
    reason: 'fault',
    message: `Undefined opcode ${hexBytes(bytes)} at ${hex(pc, 4)} (physical ${physical})`,
  });
}
