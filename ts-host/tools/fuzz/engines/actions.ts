// What the host does between slices. Each action draws its choices once, and is then done to every machine.
import { breakMarksOf } from '../../debug/break-marks';
import type { Dice } from '../dice';
import { GENERAL_REGISTERS } from '../registers';
import type { ActionName, EnginesCase } from './case';
import { type Contender, CRYSTAL_HZ } from './contender';

interface Action {
  /** Of its coming after a slice. */
  readonly chance: number;
  plan(dice: Dice, subject: EnginesCase): (contender: Contender) => void;
}

const BREAK_ARRIVALS = 100;
const LISTENED_EVENTS = 40;

export const ACTIONS: Record<ActionName, Action> = {
  interrupt: {
    chance: 0.7,
    plan: (dice, { longestSlice }) => {
      const [pin, level] = [dice.pick(['PE0', 'PE1'] as const), dice.chance(0.5)];
      const clocks = dice.scale(1, longestSlice);
      return ({ machine }) => machine.schedule(clocks / CRYSTAL_HZ, () => machine.pins[pin].drive(level));
    },
  },
  register: {
    chance: 0.2,
    plan: (dice) => {
      const [key, value] = [dice.pick(GENERAL_REGISTERS), dice.word()];
      return ({ machine }) => (machine.registers[key] = value);
    },
  },
  meddle: {
    chance: 0.5,
    plan: (dice) => {
      const [key, value] = [dice.pick(GENERAL_REGISTERS), dice.word()];
      return (contender) => (contender.onNextWrite = () => (contender.machine.registers[key] = value));
    },
  },
  patch: {
    chance: 0.03,
    plan: (dice) => {
      const [choice, copy] = [dice.int(0, 4), dice.int(0, 0xff)];
      return (contender) => {
        const routine = contender.routines[choice];
        if (routine) contender.load(routine, copy);
      };
    },
  },
  remap: {
    chance: 0.1,
    plan: (dice, { remaps }) => {
      const [choice, back] = [dice.int(0, 2), dice.chance(0.5)];
      const remap = remaps[choice];
      return (contender) => remap && contender.write(back ? contender.original(remap.name) : remap);
    },
  },
  snapshot: {
    chance: 0.03,
    plan: (dice) => {
      const restores = dice.chance(0.6);
      return (contender) => {
        if (restores && contender.snapshot) contender.machine.restore(contender.snapshot);
        else contender.snapshot = contender.machine.snapshot();
      };
    },
  },
  watch: {
    chance: 0.02,
    plan: (dice) => {
      const [key, offset] = [dice.pick(['sp', 'sp', 'hl', 'de', 'ix'] as const), dice.int(-12, 4)];
      return (contender) => {
        const { machine, system } = contender;
        const place = system.memory.locateLogical((machine.registers[key] + offset) & 0xffff, 'data');
        const address = place && place.chip.base + place.offset;
        if (address) contender.watchWrites(address);
      };
    },
  },
  break: {
    chance: 0.02,
    plan: (dice) => {
      const stops = dice.chance(0.5);
      return (contender) => {
        const place = contender.system.memory.locateLogical(contender.machine.registers.pc, 'code');
        if (!place) return;
        let arrivalsLeft = BREAK_ARRIVALS;
        const remove = breakMarksOf(contender.system).add(place.chip, place.offset, () => {
          contender.note('a breakpoint');
          if (--arrivalsLeft === 0) remove();
          return stops && arrivalsLeft % 8 === 1 ? { reason: 'breakpoint' } : undefined;
        });
      };
    },
  },
  listen: {
    chance: 0.03,
    plan: (dice) => {
      const pin = dice.pick(['PB0', 'PC4', 'PC5', null] as const);
      return (contender) => {
        const { pins, serial } = contender.machine;
        let eventsLeft = LISTENED_EVENTS;
        const hear = (): void => {
          contender.note('a listener', { seconds: contender.machine.seconds });
          if (--eventsLeft === 0) stop();
        };
        const stop = pin ? pins[pin].onChange(hear) : serial.B.onData(hear);
      };
    },
  },
  restart: { chance: 0.05, plan: () => (contender) => contender.restart() },
  engine: {
    chance: 0.01,
    plan: (dice) => {
      const passing = dice.pick(['interpreter', 'blocks'] as const);
      return ({ machine, engine }) => {
        machine.engine = passing;
        machine.engine = engine;
      };
    },
  },
};
