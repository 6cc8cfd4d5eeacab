// What the emulator does as the manual says, and silicon does not.
import * as L from '../../../as-core/layout';
import type { IoAccess } from '../../chip/io-watcher';
import type { SerialLetter } from '../../chip/peripherals/serial';
import { Control } from '../../chip/peripherals/serial/registers';
import { hex } from '../../common/hex';
import type { System } from '../../machine/system';
import type { Finding, Reporter } from './finding';
import type { Forecast } from './forecast';
import { maskOf } from './formula';

const IIR_BIT = maskOf([L.IIR]);
const PADR = 0x30;
const SPCR = 0x24;
/** SPCR's bits 3-2, and the values with which port A's output register is seen outside. */
const PORT_A_USE = 0x0c;
const PORT_A_USES: Record<number, string> = { 0x04: "port A's outputs", 0x08: "the slave port's SPD0R" };
const SERIAL_COMMAND = /^S([A-D])(CR|AR)$/;

const waitsText = (count: number): string => `${count || 'no'} wait state${count === 1 ? '' : 's'}`;

export class ErrataCheck {
  /** The load of an odd IIR that is still there. It does no harm if an even one follows before it is used. */
  private oddIir: Finding | undefined;
  /** What the program last meant port A to hold. */
  private portA: number | undefined;
  /** A write that has spoilt that while port A was an input. */
  private spoiltPortA: Finding | undefined;

  constructor(
    private readonly system: System,
    private readonly forecast: Forecast,
    private readonly reporter: Reporter,
  ) {}

  reset(): void {
    this.oddIir = this.portA = this.spoiltPortA = undefined;
  }

  beforeStep(): void {
    const { formula, taken } = this.forecast;
    const { accesses, writes, instruction, readMask, writeMask } = formula;
    if (accesses.length === 2 && accesses[0].space === 'data' && accesses[1].space === 'data') {
      if (instruction.copies) this.checkCopy();
      else if (accesses[0].address === accesses[1].address) this.checkModification();
    }
    if (((readMask | writeMask) & IIR_BIT) === 0) return;
    if (writes[0]?.slot === L.IIR) this.loadIir(this.forecast.evaluate()[writes[0].value]);
    else if (this.oddIir && taken && instruction.flow === 'call') this.settleIir();
  }

  /** Called when IIR is used, and at the end. */
  settleIir(): void {
    if (this.oddIir) this.reporter.report(this.oddIir);
    this.oddIir = undefined;
  }

  accessed({ external, address, write, value }: IoAccess): void {
    if (external) return;
    const { context, serial } = this.system;
    if (write && !context.is3000A) this.checkPortA(address, value);
    const [, letter, register] = SERIAL_COMMAND.exec(context.io.at(address)?.definition.name ?? '') ?? [];
    const isReceiveCommand = register === 'CR' ? write && value & Control.START_RECEIVE : register && !write;
    if (isReceiveCommand && serial.isClocking(letter as SerialLetter))
      this.complain(
        `serial port ${letter} gets a clocked receive command while it is still shifting a byte, and silicon does not buffer that command`,
      );
  }

  private checkCopy(): void {
    const { forecast, system } = this;
    if (system.context.is3000A) return;
    const { accesses, instruction } = forecast.formula;
    const [from, to] = accesses.map(({ address }) => forecast.waitStates(forecast.values[address], 'data'));
    if (from !== to)
      this.complain(
        `the 3000's LDIR/LDDR wait-state bug: ${instruction.mnemonic} copies from memory with ${waitsText(from)} to memory with ${waitsText(to)}; a loop of LDI or LDD is safe`,
      );
  }

  private checkModification(): void {
    const { forecast } = this;
    const address = forecast.values[forecast.formula.accesses[0].address];
    const [code, data] = [
      forecast.waitStates(forecast.decoded.address, 'code'),
      forecast.waitStates(address, 'data'),
    ];
    if (code < data)
      this.complain(
        `the read-modify-write wait-state bug: code in memory with ${waitsText(code)} changes the byte at ${hex(address, 4)}, in memory with ${waitsText(data)}; a load and a store are safe`,
      );
  }

  private loadIir(value: number): void {
    const message = `IIR is set to ${hex(value)}, and from the Rabbit 3000 on it must be even`;
    this.oddIir = value & 1 && this.reporter.isNew() ? this.reporter.capture(message) : undefined;
  }

  private checkPortA(address: number, value: number): void {
    const { io } = this.system.context;
    const use = PORT_A_USES[io.written[SPCR] & PORT_A_USE];
    const name = io.at(address)?.definition.name;
    if (address === PADR || name === 'SPD0R') [this.portA, this.spoiltPortA] = [value, undefined];
    else if (address >> 4 === PADR >> 4) {
      const isHarmless = value === (this.portA ?? (use ? 0 : value));
      const message = `the 3000's port A/F quirk: this write of ${hex(value)} to ${name} also goes to ${use ?? "port A's output register"}`;
      this.spoiltPortA = isHarmless || !this.reporter.isNew() ? undefined : this.reporter.capture(message);
    }
    if (!use || !this.spoiltPortA) return;
    this.reporter.report(this.spoiltPortA);
    this.spoiltPortA = undefined;
  }

  private complain(message: string): void {
    if (this.reporter.isNew()) this.reporter.report(this.reporter.capture(message));
  }
}
