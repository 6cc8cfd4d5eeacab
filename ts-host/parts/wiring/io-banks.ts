import type { ExternalIo } from '../../chip/peripherals/ports/external-io';
import { BANK_SHIFT, BANKS, WRITE_ENABLE } from '../../chip/peripherals/ports/io-bank';
import type { ChipServices, DataPort, ExternalBus } from '../../chip/unit';
import { type Input, type IoPart, type IoRange, NO_ANSWER, type Socket } from '../part';
import { bankOf, OFFSET } from './io-ranges';

interface Decoded {
  readonly mask: number;
  readonly match: number;
  readonly part: IoPart;
  readonly socket: Socket;
  readonly disabled: Input | null;
}

const perBank = (): Decoded[][] => Array.from({ length: BANKS }, () => []);

/** The board's address decoder: the external bus, with the board's own parts on it. */
export class IoBanks implements ExternalBus {
  private readonly readers = perBank();
  private readonly writers = perBank();

  constructor(
    readonly chip: ExternalIo,
    private readonly services: ChipServices,
  ) {}

  add(range: IoRange, part: IoPart, socket: Socket): void {
    const mask = (range.mask ?? 0) & OFFSET;
    const disabled = range.enable === undefined ? null : socket.input(range.enable);
    const decoded = { mask, match: range.address & mask, part, socket, disabled };
    if (part.read && range.only !== 'write') this.readers[bankOf(range)].push(decoded);
    if (part.write && range.only !== 'read') this.writers[bankOf(range)].push(decoded);
  }

  get watched(): boolean {
    return this.chip.watched;
  }

  waitStates(address: number): number {
    return this.chip.waitStates(address);
  }

  begin(address: number, value?: number): void {
    this.chip.begin(address, value);
  }

  read(address: number): number {
    const { chip } = this;
    const part = find(this.readers[address >> BANK_SHIFT], address);
    if (!part) return chip.read(address);
    chip.finishCycle(address);
    const value = part.read!(address & OFFSET);
    return value === NO_ANSWER ? chip.undriven(address) : value;
  }

  write(address: number, value: number): void {
    const bank = address >> BANK_SHIFT;
    this.chip.write(address, value);
    const part = find(this.writers[bank], address);
    if (!part) return;
    if (this.chip.state.control[bank] & WRITE_ENABLE) part.write!(address & OFFSET, value);
    else this.explainInhibit(bank);
  }

  dataPort(address: number, write: boolean): DataPort | null {
    const bank = address >> BANK_SHIFT;
    if (write && !(this.chip.state.control[bank] & WRITE_ENABLE)) return null;
    return find((write ? this.writers : this.readers)[bank], address)?.dataPort?.(address & OFFSET) ?? null;
  }

  private explainInhibit(bank: number): void {
    this.services.notice(
      'io-write-inhibited',
      `A write did not reach the part in I/O bank ${bank}, because bit 3 of IB${bank}CR is clear`,
    );
  }
}

function find(candidates: readonly Decoded[], address: number): IoPart | null {
  for (let i = 0; i < candidates.length; i++) {
    const { mask, match, part, socket, disabled } = candidates[i];
    if ((address & mask) === match && !socket.displaced && !disabled?.level) return part;
  }
  return null;
}
