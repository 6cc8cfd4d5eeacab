import { type DeviceBus, Outlook } from '../../chip/peripherals/serial/device-bus';
import { BITS, type Drive } from '../../chip/pin';
import type { ChipContext } from '../../chip/unit';
import {
  type ClockedPortLetter,
  type Input,
  type IoPart,
  type IoRange,
  NO_ANSWER,
  type Output,
  type OutputOptions,
  type Part,
  type Socket,
  type SpiPart,
  type SpiWiring,
} from '../part';
import type { IoBanks } from './io-banks';
import { bankOf } from './io-ranges';
import type { Driver, Lines } from './lines';
import type { Terminal } from './terminal';

/** An I/O bank or a clocked port: where a user's device can take a part's place. */
export type Place = number | ClockedPortLetter;

/** What the sockets of one board share. */
export interface Backplane {
  readonly context: ChipContext;
  readonly lines: Lines;
  readonly banks: IoBanks;
  readonly spiBuses: Readonly<Record<ClockedPortLetter, DeviceBus>>;
  part(name: string): Part;
}

export class PartSocket implements Socket {
  displaced = false;
  readonly context: ChipContext;
  readonly places = new Set<Place>();
  /** Each puts an output on its line again. */
  private readonly outputs: (() => void)[] = [];
  private followSelect: (() => void) | null = null;

  constructor(
    readonly name: string,
    private readonly board: Backplane,
  ) {
    this.context = board.context;
  }

  input(line: string, onChange?: (level: boolean) => void): Input {
    const { end } = this.board.lines.get(line);
    if (onChange) end.follow((level) => void (this.displaced || onChange(level)));
    return {
      get level() {
        return end.heldLevel;
      },
      get drive() {
        return end.heldDrive;
      },
      shareDriven: (level) => end.shareDriven(level),
    };
  }

  output(name: string, { weak = false }: OutputOptions = {}): Output {
    const line = this.board.lines.get(name);
    const driver: Driver = { level: null, weak };
    let wanted: Drive = null;
    const apply = (): void => {
      const level = this.displaced ? null : wanted;
      if (level === driver.level) return;
      driver.level = level;
      line.update();
    };
    line.drivers.push(driver);
    this.outputs.push(apply);
    return {
      drive(level) {
        wanted = level;
        apply();
      },
    };
  }

  terminals(driveOf: (bit: number) => Drive, gate?: string): () => void {
    const { lines } = this.board;
    const followed: Terminal[] = [];
    const changed = (): void => {
      for (let i = 0; i < followed.length; i++) followed[i].refresh();
    };
    for (const bit of BITS) {
      const terminal = lines.terminal(`${this.name}.${bit}`);
      terminal.source = () => (this.displaced ? null : driveOf(bit));
      terminal.whenFollowed(() => {
        if (followed.push(terminal) === 1 && gate !== undefined) lines.get(gate).end.follow(changed);
      });
    }
    this.outputs.push(changed);
    return changed;
  }

  io(range: IoRange, part: IoPart): void {
    this.places.add(bankOf(range));
    this.board.banks.add(range, part, this);
  }

  spi({ port, select, dataPort }: SpiWiring, part: SpiPart): void {
    this.places.add(port);
    const bus = this.board.spiBuses[port];
    const deselected = this.input(select);
    const alternate = dataPort === 'D';
    if (part.deselect) this.followSelect = () => this.input(select, (level) => level && part.deselect!());
    const isHeard = (): boolean => dataPort === undefined || bus.listensOn(alternate);
    bus.fit({
      exchange: (byte) => {
        if (this.displaced || deselected.level) return NO_ANSWER;
        const heard = isHeard();
        if (!heard && !bus.sendsOn(alternate)) return NO_ANSWER;
        if (this.followSelect) this.wake();
        const answer = part.exchange(byte);
        return heard ? answer : NO_ANSWER;
      },
      outlook: () => {
        if (this.displaced || deselected.level) return Outlook.UNANSWERED;
        return part.outlook && !this.followSelect && isHeard() ? part.outlook() : Outlook.LOUD;
      },
    });
  }

  /** From now on the part may be in the middle of a transfer. Until then, edges of its select cost nothing. */
  wake(): void {
    this.followSelect?.();
    this.followSelect = null;
  }

  bitSeconds(port: ClockedPortLetter): number {
    return this.board.spiBuses[port].bitSeconds();
  }

  usesAuxiliaryBus(address: number): boolean {
    return this.board.banks.chip.usesAuxiliaryBus(bankOf({ address }));
  }

  part(name: string): Part {
    return this.board.part(name);
  }

  displace(displaced: boolean): void {
    this.displaced = displaced;
    for (const apply of this.outputs) apply();
  }
}
