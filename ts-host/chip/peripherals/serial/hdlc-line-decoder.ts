import { NEVER } from '../../clock';
import type { Alarm } from '../../scheduler';
import type { Channel } from './channel';
import { INTERNAL_CELL } from './hdlc-bits';
import type { HdlcDeframer } from './hdlc-deframer';
import type { HdlcFormat } from './hdlc-format';
import { LineDriver } from './line-driver';

/** After this many cells with no edge, more of them cannot end a search for a flag. */
const QUIET_CELLS = 8;

/** Recovers bits from the receive pin: on an external clock's edges, or with the phase-locked loop. */
export class HdlcLineDecoder {
  state = {
    sampleAt: 0,
    /** The line counts as low up to and including this pulse. */
    lowUntil: -1,
    previousSample: 1,
    lastEdge: 0,
    /** For the biphase codes: the last edge that every cell has, and whether another has come since. */
    lastClockEdge: 0,
    sawDataEdge: false,
  };

  /** The recovered clock, for the RCLK pin. */
  readonly clockLine: LineDriver;
  private readonly nextByte: Alarm;

  constructor(
    private readonly channel: Channel,
    private readonly format: HdlcFormat,
    private readonly deframer: HdlcDeframer,
  ) {
    this.clockLine = new LineDriver(channel.receiveClock);
    this.nextByte = channel.receiveClock.alarm(channel.alarmName('hdlcSample'), () => {
      this.catchUp();
      this.schedule();
    });
  }

  /** A biphase code carries its clock, so its edges alone give the bits. */
  private get clockedByEdges(): boolean {
    const { cell, encoding } = this.format;
    return cell === INTERNAL_CELL && encoding !== 'nrz' && encoding !== 'nrzi';
  }

  private get step(): number {
    return this.format.comparesHalves ? 1 : this.format.cell;
  }

  start(level: boolean): void {
    const { state } = this;
    const { cell } = this.format;
    const { count } = this.channel.receiveClock;
    const middle = count - (count % cell) + cell / 2;
    state.sampleAt = middle > count ? middle : middle + cell;
    state.lowUntil = level || this.format.irda ? -1 : NEVER;
    state.previousSample = Number(level);
    state.lastEdge = state.lastClockEdge = count - 2 * cell;
    this.deframer.hunt();
    this.showClock(middle - cell / 2);
  }

  stop(): void {
    this.nextByte.cancel();
  }

  onEdge(level: boolean): void {
    const { format, state } = this;
    if (format.irda && level) return;
    const { count } = this.channel.receiveClock;
    if (this.clockedByEdges) return this.onBiphaseEdge(count, level);
    this.catchUp();
    state.lastEdge = count;
    state.lowUntil = level ? -1 : format.irda ? count + format.cell : NEVER;
    if (format.cell === INTERNAL_CELL) this.adjustPhase(count - (state.sampleAt - INTERNAL_CELL / 2));
    this.schedule();
  }

  /** Takes every sample that is due. */
  catchUp(): void {
    if (this.clockedByEdges) return;
    const { state, step } = this;
    const { count } = this.channel.receiveClock;
    for (; state.sampleAt <= count; state.sampleAt += step) {
      if (this.quiet) state.sampleAt = count - ((count - state.sampleAt) % step);
      this.takeSample(Number(state.sampleAt > state.lowUntil));
    }
  }

  private get quiet(): boolean {
    const { sampleAt, lastEdge } = this.state;
    return this.deframer.state.hunting && sampleAt > lastEdge + QUIET_CELLS * this.format.cell;
  }

  private takeSample(sample: number): void {
    const { deframer, format, state } = this;
    const changed = sample ^ state.previousSample;
    state.previousSample = sample;
    if (format.encoding === 'nrzi') deframer.feed(changed ^ 1);
    else if (!format.comparesHalves) deframer.feed(sample);
    else if (state.sampleAt % 2 === 0) deframer.feed(changed ^ Number(format.encoding === 'space'));
  }

  private schedule(): void {
    const due = this.state.sampleAt + (this.deframer.bitsToNextByte - 1) * this.step;
    this.nextByte.at(this.quiet ? Infinity : due);
  }

  /** `error` is how many pulses after the expected boundary an edge has come. */
  private adjustPhase(error: number): void {
    const size = Math.abs(error);
    if (size <= 1) return;
    this.state.sampleAt += Math.sign(error) * (size <= INTERNAL_CELL / 4 ? 1 : 2);
    this.showClock(this.state.sampleAt - INTERNAL_CELL / 2);
  }

  private onBiphaseEdge(count: number, level: boolean): void {
    const { format, state } = this;
    const cells = (count - state.lastClockEdge) / INTERNAL_CELL;
    if (cells < 0.75) {
      state.sawDataEdge = true;
      return;
    }
    // A late edge means that the loop was locked to the data edges, and that this cell has none.
    const late = cells > 1.25;
    const hadDataEdge = state.sawDataEdge && !late;
    // In biphase-level the edge that passed for data was then a bit too, and the opposite of this one.
    if (late && state.sawDataEdge && !format.comparesHalves) this.deframer.feed(Number(level));
    state.lastClockEdge = count;
    state.sawDataEdge = false;
    this.showClock(count - format.sampleOffset);
    this.deframer.feed(Number(format.comparesHalves ? hadDataEdge === (format.encoding === 'mark') : !level));
  }

  private showClock(boundary: number): void {
    if (this.format.cell !== INTERNAL_CELL) this.clockLine.hold(true);
    else this.clockLine.oscillate(boundary - INTERNAL_CELL, INTERNAL_CELL);
  }
}
