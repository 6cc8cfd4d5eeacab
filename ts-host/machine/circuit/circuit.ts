import { refuse, requireNonNegative, requireOptions } from '../../common/arguments';
import type { ChipPin, Pin } from '../../chip/pin';
import { InputError } from '../../common/errors';
import { type Machine, type Stop, systemOf } from '../machine';
import type { SerialPort } from '../../chip/peripherals/serial';
import type { EthernetPort } from '../../parts/ethernet/cable';
import { Member, type Send } from './member';
import { type End, joinPins, linkPorts, switchFrames } from './wires';

export interface CircuitOptions {
  /** The seconds that a level or a byte takes to cross a wire. Default 20 µs. A longer delay runs faster. */
  readonly delay?: number;
}

export interface CircuitLimits {
  /** Emulated time. */
  readonly seconds?: number;
}

/** `ended` says that every machine has halted or exited. Any other stop is one machine's. */
export type CircuitStop =
  | { readonly reason: 'limit' | 'ended' }
  | (Omit<Stop, 'reason'> & {
      readonly reason: Exclude<Stop['reason'], 'limit' | 'halted' | 'exited'>;
      readonly machine: Machine;
    });

const DEFAULT_DELAY = 20e-6;
const [MIN_DELAY, MAX_DELAY] = [1e-8, 1];

/**
 * Machines that are wired to each other and run on one time line. They take turns of half a wire's delay, and
 * what they send changes hands between rounds. So no result depends on the host, or on how runs are cut.
 */
export class Circuit {
  readonly #members: readonly Member[];
  readonly #delay: number;
  readonly #send: Send;
  #inFlight: { to: Member; seconds: number; apply: () => void }[] = [];
  #rounds = 0;
  #seconds = 0;
  #running = false;

  constructor(machines: readonly Machine[], options: CircuitOptions = {}) {
    if (!Array.isArray(machines) || machines.length === 0)
      refuse('machines', 'a list of at least one machine', machines);
    if (new Set(machines).size < machines.length) throw new InputError('machines has one machine twice');
    requireOptions(options, 'options', ['delay']);
    const { delay = DEFAULT_DELAY } = options;
    if (typeof delay !== 'number' || !(delay >= MIN_DELAY && delay <= MAX_DELAY))
      refuse('delay', `a number of seconds from ${MIN_DELAY} to ${MAX_DELAY}`, delay);
    this.#delay = delay;
    this.#members = machines.map((machine) => new Member(machine));
    this.#send = (from, to, apply) => {
      if (!this.#running) from.join(this.#seconds);
      const sent = from.ending ? this.#seconds : from.seconds;
      this.#inFlight.push({ to, seconds: sent + delay, apply });
    };
  }

  /** Emulated time since the circuit was made. */
  get seconds(): number {
    return this.#seconds;
  }

  /** Carries each port's bytes to the other. Returns the function that unplugs them. */
  connectSerial(a: SerialPort, b: SerialPort): () => void {
    if (a === b) throw new InputError('a and b must be two different serial ports');
    return linkPorts(this.#portEnd(a, 'a'), this.#portEnd(b, 'b'), this.#send);
  }

  /** Puts two or more pins on one wire, on which low wins. Returns the function that cuts it. */
  connectPins(...pins: Pin[]): () => void {
    if (pins.length < 2) throw new InputError('pins must be at least two');
    const ends = pins.map((pin, index) => this.#pinEnd(pin, `pins[${index}]`));
    const taken = ends.findIndex(({ part }, index) => part.onRefresh || pins.indexOf(pins[index]) < index);
    if (taken >= 0)
      throw new InputError(`pins[${taken}] is on a wire already: name all the pins of a wire in one call`);
    if (new Set(ends.map(({ member }) => member)).size < ends.length)
      throw new InputError('pins has two of one machine: join those with pin.connect');
    return joinPins(ends, this.#send);
  }

  /** Plugs two or more boards into one learning switch. Returns the function that unplugs them. */
  connectEthernet(...ports: (EthernetPort | null)[]): () => void {
    if (ports.length < 2) throw new InputError('ports must be at least two');
    const ends = ports.map((port, index) => this.#ethernetEnd(port, `ports[${index}]`));
    if (new Set(ports).size < ports.length) throw new InputError('ports has one port twice');
    return switchFrames(ends, this.#send);
  }

  /** Runs until the limit, until every machine has ended, or until one stops for another reason. */
  run(limits: CircuitLimits = {}): CircuitStop {
    requireOptions(limits, 'limits', ['seconds']);
    const end = this.#seconds + requireNonNegative(limits.seconds ?? Infinity, 'seconds');
    if (this.#running) throw new InputError('run cannot be used from a callback of a running circuit');
    for (const member of this.#members) member.join(this.#seconds);
    this.#running = true;
    try {
      return this.#runTo(end);
    } finally {
      this.#running = false;
    }
  }

  #runTo(end: number): CircuitStop {
    for (;;) {
      const roundEnd = ((this.#rounds + 1) * this.#delay) / 2;
      const target = Math.min(roundEnd, end);
      for (const member of this.#members) {
        const stop = member.runTo(target);
        if (stop) return { ...stop, machine: member.machine } as CircuitStop;
      }
      this.#seconds = target;
      if (target < roundEnd) return { reason: 'limit' };
      this.#rounds++;
      this.#deliver();
      if (this.#members.every(({ ending }) => ending)) return { reason: 'ended' };
    }
  }

  #deliver(): void {
    if (this.#inFlight.length === 0) return;
    const due = this.#inFlight.sort((a, b) => a.seconds - b.seconds);
    this.#inFlight = [];
    for (const { to, seconds, apply } of due) to.deliver(seconds, apply);
  }

  #portEnd(port: SerialPort, name: string): End<SerialPort> {
    const member = this.#members.find(({ machine }) =>
      Object.values<SerialPort>(machine.serial).includes(port),
    );
    return member
      ? { member, part: port }
      : refuse(name, "a serial port of one of the circuit's machines", port);
  }

  #ethernetEnd(port: EthernetPort | null, name: string): End<EthernetPort> {
    const member = this.#members.find(({ machine }) => machine.ethernet === port);
    return member && port
      ? { member, part: port }
      : refuse(name, "the Ethernet port of one of the circuit's machines", port);
  }

  #pinEnd(pin: Pin, name: string): End<ChipPin> {
    const member = this.#members.find(({ machine }) => Object.values(machine.pins).includes(pin));
    if (!member) refuse(name, "a pin of one of the circuit's machines", pin);
    return { member, part: systemOf(member.machine).context.pins[pin.name] };
  }
}
