import type { Drive, PinName } from '../../ts-host/chip/pin';
import type { RegisterKey } from '../../ts-host/chip/cpu/registers';
import type { MachineOptions } from '../../ts-host/machine/create-machine';
import type { AccessKind, CodePlace, Where } from '../../ts-host/tools/debug/debugger';
import { type Address, parseSymbols, physicalOf, type SymbolTable } from '../../ts-host/tools/debug/symbols';
import { InputError } from '../../ts-host/common/errors';
import { chooseBoard } from '../../ts-host/firmware/choose-board';
import { parseFirmware } from '../../ts-host/firmware/formats/firmware';
import { inspectImage } from '../../ts-host/firmware/inspect-image';
import { type Machine, systemOf } from '../../ts-host/machine/machine';
import type { PartValue } from '../../ts-host/parts/part';
import type * as P from '../protocol';
import type { BoardNetwork } from './network/board-network';
import { partOutlines } from './part-reader';
import { Session } from './session';

const symbolsOf = ({ symbols, sourceNames }: P.Program): SymbolTable =>
  parseSymbols(symbols).renamed(new Map(sourceNames));

function outlineOf({ files, lines, globals }: SymbolTable): P.Outline {
  const byFile = new Map(files.map((file) => [file, new Set<number>()]));
  for (const { file, line } of lines) byFile.get(file)!.add(line);
  const [firstVariable] = globals.flatMap(({ location }) =>
    location.kind === 'memory' && location.address.xpc === undefined ? [location.address.logical] : [],
  );
  return { codeLines: byFile, firstVariable };
}

function restore(machine: Machine, { name, contents }: P.NamedFile): void {
  try {
    machine.restore(contents);
  } catch (error) {
    throw new InputError(`${name}: ${(error as Error).message}`);
  }
}

/** All that the page can ask for. A call that throws has changed nothing. */
export class Commands {
  #session: Session | null = null;

  constructor(private readonly createMachine: (options: MachineOptions) => Promise<Machine>) {}

  /** Powers a new board on, paused. */
  async open(program: P.Program, settings: P.Settings, points: readonly P.Point[] = []): Promise<P.Opened> {
    const { image, snapshot, hardware } = program;
    const firmware = image && parseFirmware(image.contents, image.name);
    const symbols = symbolsOf(program);
    const machine = await this.createMachine({ ...hardware, firmware });
    try {
      if (snapshot) restore(machine, snapshot);
    } catch (error) {
      machine.dispose();
      throw error;
    }
    this.#session?.dispose();
    this.#session = new Session(machine, symbols, settings);
    this.#session.adopt(points);
    if (firmware) this.#session.compareWithBoard(inspectImage(firmware));
    return { ...outlineOf(symbols), parts: partOutlines(machine) };
  }

  /** What `--board auto` would take. */
  chooseBoard({ name, contents }: P.NamedFile): P.Hardware['board'] {
    return chooseBoard(inspectImage(parseFirmware(contents, name))).board;
  }

  loadSymbols(program: P.Program): P.Outline {
    const symbols = symbolsOf(program);
    this.#live.useSymbols(symbols);
    return outlineOf(symbols);
  }

  configure(settings: P.Settings): void {
    this.#live.configure(settings);
  }

  move(name: P.MoveName): void {
    this.#live.move(name);
  }

  pause(): void {
    this.#live.pause();
  }

  reset(): void {
    this.#live.reset();
  }

  snapshot(): Uint8Array {
    return this.#live.machine.snapshot();
  }

  restore(file: P.NamedFile): void {
    this.#live.change((machine) => restore(machine, file));
    this.#live.analyser.clear();
    this.#live.network?.startAfresh();
    this.#live.pause();
  }

  send(port: P.PortName, data: string | Uint8Array): void {
    this.#live.change((machine) => machine.serial[port].write(data));
  }

  drive(pin: PinName, level: Drive): void {
    this.#live.change((machine) => machine.pins[pin].drive(level));
  }

  setPart(name: string, control: string, value: PartValue): void {
    this.#live.change((machine) => machine.parts[name].set(control, value));
  }

  setLink(link: boolean): void {
    this.#live.change(() => (this.#network.port.link = link));
  }

  findBoard(): void {
    this.#live.change(() => this.#network.findBoard());
  }

  request(id: number, request: P.WebRequest): void {
    this.#live.change(() => this.#network.request(id, request));
  }

  pcap(): Uint8Array {
    return this.#network.log.pcap();
  }

  setRegister(key: RegisterKey, value: number): void {
    this.#live.change((machine) => (machine.registers[key] = value));
  }

  toggleBreakpoint(where: Where): void {
    this.#live.debugging.toggleBreakpoint(where);
  }

  /** Takes a variable, an address, an internal register's name, or `ioe:ADDRESS`. */
  watch(target: string, access: AccessKind): void {
    this.#live.points.add({ kind: 'watchpoint', target, access });
  }

  removePoint(id: number): void {
    this.#live.points.remove(id);
  }

  /** What `open` takes to set them again: on this image, or on the next build of it. */
  points(image: 'same' | 'rebuilt'): P.Point[] {
    const { points } = this.#live;
    return image === 'same' ? points.all : points.inSourceTerms;
  }

  vcd(): string {
    return this.#live.analyser.vcd();
  }

  /** Takes what a person typed: an address, a symbol or FILE:LINE. */
  locateCode(text: string): CodePlace {
    return this.#live.debugging.debug.place(text);
  }

  locateData(text: string): Address & { physical: number } {
    const { debugging, machine } = this.#live;
    const address = debugging.debug.symbols.resolve(text);
    return { ...address, physical: physicalOf(systemOf(machine), address, 'data') };
  }

  /** Without `focus`, the slower panels are left out. */
  look(window: P.TimeWindow, focus?: P.Focus): P.View {
    return this.#live.look(window, focus);
  }

  get #network(): BoardNetwork {
    if (!this.#live.network) throw new InputError('This board has no Ethernet');
    return this.#live.network;
  }

  get #live(): Session {
    if (!this.#session) throw new InputError('Open a firmware image or a demo first');
    return this.#session;
  }
}
