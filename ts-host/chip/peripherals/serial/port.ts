import {
  refuse,
  requireBoolean,
  requireInteger,
  requireOneOf,
  requireOptions,
} from '../../../common/arguments';
import { takeInput } from '../../outside';
import { InputError } from '../../../common/errors';
import { ADDRESS, type InputQueue, LONG_STOP, MAY_OVERRUN, THEN_ABORT } from './buffers';
import { ClockedMode } from './clocked-mode';
import { HdlcMode } from './hdlc-mode';
import type { SerialUnit } from './serial-unit';
import type {
  ClockedDevice,
  ClockedSerialPort,
  HdlcFrame,
  HdlcFrameEnd,
  HdlcSerialPort,
  HdlcWriteOptions,
  SerialWriteOptions,
} from './types';

type Data = Uint8Array | readonly number[] | string;

const END_MARKS: Record<HdlcFrameEnd, number> = { crc: ADDRESS, flag: LONG_STOP, abort: THEN_ABORT };
const FRAME_ENDS = Object.keys(END_MARKS) as HdlcFrameEnd[];

function toBytes(data: Data): Uint8Array {
  if (typeof data === 'string') return new TextEncoder().encode(data);
  if (data instanceof Uint8Array) return new Uint8Array(data);
  if (!Array.isArray(data)) refuse('data', 'a Uint8Array, an array of bytes or a string', data);
  return Uint8Array.from(data, (byte, index) => requireInteger(byte, `data[${index}]`, 0, 0xff));
}

function flowMark(flowControl = true): number {
  return requireBoolean(flowControl, 'flowControl') ? 0 : MAY_OVERRUN;
}

/** The public face of a port. It checks its arguments, and shows nothing of the unit. */
export class Port implements ClockedSerialPort, HdlcSerialPort {
  readonly #unit: SerialUnit;

  constructor(unit: SerialUnit) {
    this.#unit = unit;
  }

  get baudRate(): number {
    return this.#unit.mode.baudRate;
  }

  get queuedBytes(): number {
    return this.#unit.channel.queuedBytes;
  }

  onData(listener: (bytes: Uint8Array) => void): () => void {
    return this.#unit.channel.dataListeners.add(listener);
  }

  onDrain(listener: () => void): () => void {
    return this.#unit.channel.drainListeners.add(listener);
  }

  write(data: Data, options: SerialWriteOptions = {}): void {
    requireOptions(options, 'options', ['flowControl', 'address']);
    const address = requireBoolean(options.address ?? false, 'address') ? ADDRESS : 0;
    this.#send(this.#unit.channel.input, toBytes(data), flowMark(options.flowControl) | address);
  }

  attach(device: ClockedDevice): () => void {
    const { synchronous } = this.#unit;
    if (!(synchronous instanceof ClockedMode)) throw this.#lacks('clocked mode; ports A to D have');
    return synchronous.input.devices.attach(device);
  }

  onFrame(listener: (frame: HdlcFrame) => void): () => void {
    return this.#requireHdlc().transmitter.frameListeners.add(listener);
  }

  writeFrame(data: Data, options: HdlcWriteOptions = {}): void {
    this.#requireHdlc();
    requireOptions(options, 'options', ['flowControl', 'end']);
    const end = requireOneOf(options.end ?? 'crc', 'end', FRAME_ENDS);
    const bytes = toBytes(data);
    if (bytes.length === 0) throw new InputError('A frame must have at least one byte');
    this.#send(this.#unit.channel.frameInput, bytes, flowMark(options.flowControl), END_MARKS[end]);
  }

  #send(queue: InputQueue, bytes: Uint8Array, marks: number, lastMarks = 0): void {
    takeInput(this.#unit.channel.context.services, () => {
      queue.append(bytes, marks, lastMarks);
      this.#unit.mode.offerInput();
    });
  }

  #requireHdlc(): HdlcMode {
    const { synchronous } = this.#unit;
    if (synchronous instanceof HdlcMode) return synchronous;
    throw this.#lacks('HDLC mode; ports E and F have');
  }

  #lacks(what: string): InputError {
    return new InputError(`Serial port ${this.#unit.channel.config.letter} has no ${what}`);
  }
}
