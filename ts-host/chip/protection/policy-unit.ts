import { type RegisterDefinition, setting } from '../io-bus';
import type { ChipContext, Unit } from '../unit';
import type { Core } from '../cpu/core';
import type { Cpu } from '../cpu/cpu';
import type { MemoryBus } from '../memory/memory-bus';
import type { WatchedIo } from '../io-watcher';
import type { ViolationSink, ViolationTrap } from './violations';

/** What the protection units are built from. */
export interface ProtectionParts {
  readonly context: ChipContext;
  readonly core: Core;
  readonly cpu: Cpu;
  readonly memory: MemoryBus;
  readonly io: WatchedIo;
  readonly violations: ViolationSink;
}

export type PolicyRegisters<Name extends string> = Record<
  Name,
  Pick<RegisterDefinition, 'address' | 'fields'>
>;

/** A set of write-only registers, all 0 after a reset, from which tables for the core follow. */
export abstract class PolicyUnit<Name extends string> implements Unit {
  state = {} as Record<Name, number>;
  protected abstract readonly trap: ViolationTrap;
  private readonly names: Name[];

  constructor(
    protected readonly parts: ProtectionParts,
    unit: string,
    registers: PolicyRegisters<Name>,
  ) {
    this.names = Object.keys(registers) as Name[];
    for (const name of this.names) {
      const { address, fields } = registers[name];
      parts.context.io.register(
        { name, address, unit, fields },
        setting(
          () => this.state[name],
          (value) => {
            this.state[name] = value;
            this.apply();
          },
        ),
      );
    }
  }

  reset(): void {
    for (const name of this.names) this.state[name] = 0;
    this.restored();
  }

  restored(): void {
    this.trap.rearm();
    this.apply();
  }

  /** Puts `state` into force. */
  protected abstract apply(): void;
}
