import type { DataPort, ResetCause } from '../../chip/unit';
import { flag } from '../../common/fields';
import { control, type Input, type IoPart, type IoRange, NO_ANSWER, type Output } from '../part';
import type { Part, Socket } from '../part';
import { Cable } from './cable';
import type { Controller, Medium } from './controller';

export interface AdapterWiring {
  readonly io: readonly IoRange[];
  readonly reset?: string;
  readonly interrupt?: string;
}

/** A controller as a part of a board: on the I/O bus, with its pins and its cable. */
export class Adapter implements Part, IoPart {
  state = {
    /** Whether the reset line has risen. One that has only ever floated high holds nothing. */
    held: false,
    /** Whether firmware has written to the chip since its reset. */
    used: false,
  };
  readonly cable: Cable;

  readonly controls = {
    link: control(flag('Whether the cable is plugged in.'), (link) => this.cable.plug(link)),
  };
  readonly readings = {
    link: () => this.cable.link,
    sent: () => this.cable.state.sent,
    arrived: () => this.cable.state.arrived,
    lost: () => this.cable.state.lost,
  };

  private readonly chip: Controller;
  private readonly resetLine: Input | null;
  private readonly interruptLine: Output | null;

  /** `name` is the part's key in a snapshot. */
  constructor(
    socket: Socket,
    name: string,
    { io, reset, interrupt }: AdapterWiring,
    makeChip: (medium: Medium) => Controller,
  ) {
    const { context } = socket;
    this.cable = new Cable(context, `${name}.cable`, {
      rate: () => this.chip.rate,
      connected: () => this.chip.connected,
      receive: (frame) => socket.displaced || this.receive(frame),
      sent: () => this.sent(),
      unplugged: () => this.chip.unplugged?.(),
    });
    this.chip = makeChip(this.cable);
    context.add(`${name}.chip`, this.chip);
    this.resetLine = reset === undefined ? null : socket.input(reset, (level) => this.hold(level));
    this.interruptLine = interrupt === undefined ? null : socket.output(interrupt);
    for (const range of io) socket.io(range, this);
  }

  read(offset: number): number {
    if (this.state.held && this.resetLine!.level) return NO_ANSWER;
    const value = this.chip.read(offset);
    this.showInterrupt();
    return value;
  }

  write(offset: number, value: number): void {
    const { state } = this;
    if (state.held && this.resetLine!.level) return;
    state.used = true;
    this.chip.write(offset, value);
    this.showInterrupt();
  }

  dataPort(offset: number): DataPort | null {
    return this.state.held || !this.state.used ? null : this.chip.dataPort(offset);
  }

  /** A chip with no reset line of its own is on the board's. */
  reset(cause: ResetCause): void {
    if (cause === 'power') this.state.held = false;
    if (cause === 'power' || (cause === 'pin' && !this.resetLine)) this.resetChip();
  }

  restored(): void {
    this.state.held &&= this.resetLine !== null;
    this.showInterrupt();
  }

  private hold(level: boolean): void {
    this.state.held = level;
    if (this.state.used) this.resetChip();
  }

  private resetChip(): void {
    this.state.used = false;
    this.cable.abortSending();
    this.chip.restart();
    this.showInterrupt();
  }

  private receive(frame: Uint8Array): boolean {
    const hadRoom = this.chip.receive(frame);
    this.showInterrupt();
    return hadRoom;
  }

  private sent(): void {
    this.chip.sent();
    this.showInterrupt();
  }

  private showInterrupt(): void {
    this.interruptLine?.drive(this.chip.requesting);
  }
}

/** The cable of the board's first controller. */
export function firstCable(parts: readonly { part: Part }[]): Cable | null {
  for (const { part } of parts) if (part instanceof Adapter) return part.cable;
  return null;
}
