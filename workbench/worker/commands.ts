import type { Drive, PinName } from '../../ts-host/chip/pin';
import type { RegisterKey } from '../../ts-host/chip/cpu/registers';
import type { AccessKind, CodePlace, Where } from '../../ts-host/tools/debug/debugger';
import { type Address, physicalOf, type SymbolTable } from '../../ts-host/tools/debug/symbols';
import { InputError } from '../../ts-host/common/errors';
import { chooseBoard } from '../../ts-host/firmware/choose-board';
import { parseFirmware } from '../../ts-host/firmware/formats/firmware';
import { inspectImage } from '../../ts-host/firmware/inspect-image';
import { systemOf } from '../../ts-host/machine/machine';
import type { PartValue } from '../../ts-host/parts/part';
import { Harness } from '../../ts-host/tools/harness/harness';
import type { Options } from '../../ts-host/tools/harness/options';
import type { Remark } from '../../ts-host/tools/harness/remark';
import { ScenarioFile } from '../../ts-host/tools/scenario/scenario-file';
import type * as P from '../protocol';
import type { BoardNetwork } from './network/board-network';
import { partOutlines } from './part-reader';
import { Session } from './session';
import { setupOf, symbolsOf } from './setup';

function outlineOf({ files, lines, globals }: SymbolTable): P.Outline {
  const byFile = new Map(files.map((file) => [file, new Set<number>()]));
  for (const { file, line } of lines) byFile.get(file)!.add(line);
  const [firstVariable] = globals.flatMap(({ location }) =>
    location.kind === 'memory' && location.address.xpc === undefined ? [location.address.logical] : [],
  );
  return { codeLines: byFile, firstVariable };
}

/** All that the page can ask for. A call that throws has changed nothing. */
export class Commands {
  #session: Session | null = null;

  constructor(private readonly openHarness = Harness.open) {}

  /** Powers a new board on, paused. */
  async open(program: P.Program, settings: P.Settings, points: readonly P.Point[] = []): Promise<P.Opened> {
    let session: Session | undefined = undefined;
    const tell = (remark: Remark): void => session?.remark(remark);
    const harness = await this.openHarness(
      setupOf(program, (message) => tell({ message })),
      { tell, print: (byte) => session!.print(byte) },
    );
    this.#session?.dispose();
    this.#session = session = new Session(harness, settings);
    harness.remarks.forEach(tell);
    session.adopt(points);
    const { machine, transcript, isTest } = harness;
    return {
      ...outlineOf(harness.symbols().table),
      parts: partOutlines(machine),
      console: transcript.console,
      isTest,
    };
  }

  /** The options that a scenario sets. */
  readScenario({ name, contents }: P.NamedFile): Options {
    return new ScenarioFile(contents, name).keys;
  }

  /** From a test's first step. */
  restart(): void {
    this.#live.change(() => this.#live.debugging.restart());
    this.#live.analyser.clear();
    this.#live.move('continue');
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

  cutPower(): void {
    this.#live.cutPower();
  }

  snapshot(): Uint8Array {
    return this.#live.machine.snapshot();
  }

  restore(file: P.NamedFile): void {
    this.#live.change(() => this.#live.debugging.load(file.contents, file.name));
    this.#live.analyser.clear();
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
