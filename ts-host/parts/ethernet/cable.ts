import { OutsideListeners, takeInput } from '../../chip/outside';
import type { ChipContext, ChipServices, Unit } from '../../chip/unit';
import { refuse, requireBoolean, requireFunction } from '../../common/arguments';
import type { Controller, Medium } from './controller';
import { padded } from './frames';
import { Lane } from './lane';

/** The far end of a board's Ethernet cable. A frame starts at its destination address, and has no CRC. */
export interface EthernetPort {
  /** Whether the cable is plugged in, which it is at first. Unplugging loses the frames on their way in. */
  link: boolean;
  /** The written frames that have not yet reached the board. */
  readonly queuedFrames: number;
  /** Calls back as the last bit of each frame leaves the board. Returns the function that stops it. */
  onFrame(listener: (frame: Uint8Array) => void): () => void;
  /** The same for each written frame as it reaches the board, whether or not the controller takes it. */
  onArrival(listener: (frame: Uint8Array) => void): () => void;
  /**
   * Sends a copy of the frame to the board, behind any others, at the wire's rate. One of under 60 bytes is
   * padded. It is lost if it has more than 9,216 bytes, or if 1 MB of frames is waiting.
   */
  write(frame: Uint8Array): void;
}

/** No switch passes more than a jumbo frame. */
const LONGEST_CARRIED = 9216;
const INCOMING_BYTES = 0x100000;
/** It holds the longest frame that a controller can be told to send. */
const OUTGOING_BYTES = 0x11000;

/** The board's end of the cable. */
export interface Jack extends Pick<Controller, 'receive' | 'sent'> {
  rate(): number;
  connected(): boolean;
  unplugged(): void;
}

/** Carries frames both ways at once, so there are no collisions. */
export class Cable implements Unit, Medium, EthernetPort {
  state = { link: true, sent: 0, arrived: 0, lost: 0 };
  private readonly services: ChipServices;
  private readonly incoming: Lane;
  private readonly outgoing: Lane;
  private readonly departures: OutsideListeners<Uint8Array>;
  private readonly arrivals: OutsideListeners<Uint8Array>;

  constructor(
    context: ChipContext,
    name: string,
    private readonly jack: Jack,
  ) {
    const rate = (): number => jack.rate();
    this.services = context.services;
    this.departures = new OutsideListeners(context.services);
    this.arrivals = new OutsideListeners(context.services);
    this.incoming = new Lane(context, `${name}.in`, INCOMING_BYTES, {
      rate,
      deliver: (frame) => this.arrive(frame),
    });
    this.outgoing = new Lane(context, `${name}.out`, OUTGOING_BYTES, {
      rate,
      deliver: (frame) => this.depart(frame),
    });
    context.add(name, this);
  }

  get link(): boolean {
    return this.state.link;
  }

  set link(link: boolean) {
    requireBoolean(link, 'link');
    takeInput(this.services, () => this.plug(link));
  }

  get queuedFrames(): number {
    return this.incoming.length;
  }

  /** Whether a frame of the board's is still on the wire. */
  get sending(): boolean {
    return this.outgoing.length > 0;
  }

  onFrame(listener: (frame: Uint8Array) => void): () => void {
    return this.departures.add(withOwnCopy(listener));
  }

  onArrival(listener: (frame: Uint8Array) => void): () => void {
    return this.arrivals.add(withOwnCopy(listener));
  }

  write(frame: Uint8Array): void {
    if (!(frame instanceof Uint8Array)) refuse('frame', 'a Uint8Array', frame);
    const copy = frame.length > LONGEST_CARRIED ? null : padded(frame);
    takeInput(this.services, () => {
      if (!copy || !this.state.link || !this.incoming.push(copy)) this.state.lost++;
    });
  }

  send(frame: Uint8Array): boolean {
    return this.outgoing.push(frame);
  }

  plug(link: boolean): void {
    this.state.link = link;
    if (link) return;
    this.state.lost += this.incoming.length;
    this.incoming.clear();
    this.jack.unplugged();
  }

  /** For a controller that is reset in the middle of a frame. */
  abortSending(): void {
    this.outgoing.clear();
  }

  reset(): void {}

  private arrive(frame: Uint8Array): void {
    this.state.arrived++;
    if (!this.jack.receive(frame)) this.state.lost++;
    this.arrivals.emit(frame);
  }

  private depart(frame: Uint8Array): void {
    const connected = this.jack.connected();
    this.jack.sent();
    if (!connected || frame.length === 0 || frame.length > LONGEST_CARRIED) return;
    this.state.sent++;
    this.departures.emit(frame);
  }
}

/** So that a listener may keep a frame, or change it into its answer. */
function withOwnCopy(listener: (frame: Uint8Array) => void): (frame: Uint8Array) => void {
  requireFunction(listener, 'listener');
  return (frame) => listener(frame.slice());
}
