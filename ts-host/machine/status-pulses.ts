import { SUSPENDED_OPCODE } from '../../as-core/layout';
import { WAIT_STATES } from '../../translator/cache/keys';
import { observeSteps, type StepObserver, type Steppable } from './run/stepper';
import type { Cpu } from '../chip/cpu/cpu';
import type { MemoryBus } from '../chip/memory/memory-bus';
import type { OutputPins } from '../chip/peripherals/system/output-pins';

const FETCH_CLOCKS = 2;

/** Shows the CPU's work on STATUS. Opcode fetches need the interpreter, so they show only while watched. */
export function connectStatusPulses(
  system: Steppable & { readonly cpu: Cpu; readonly memory: MemoryBus },
  outputPins: OutputPins,
): void {
  const { core, cpu, memory, runner } = system;
  const fetches: StepObserver = {
    beforeStep() {
      // A block move that carries on fetches nothing.
      if (core.memory.get(SUSPENDED_OPCODE)) return;
      const { pc } = cpu.registers;
      const bank = memory.mmu.bank(core.exports.quadrantOf(pc, memory.physicalAddress(pc, 'code')));
      runner.slice.enterHost();
      outputPins.pulseStatus(FETCH_CLOCKS + WAIT_STATES[bank.waitCode]);
    },
    afterStep: () => runner.slice.leaveHost(),
    interrupted() {},
  };
  let stopStepping: (() => void) | null = null;
  outputPins.onFetchesWatched = (watched) => {
    stopStepping?.();
    stopStepping = watched ? observeSteps(system, fetches) : null;
  };
  system.context.interrupts.watch({ acknowledged: () => outputPins.acknowledgeInterrupt() });
}
