import { PIN_NAMES } from '../../ts-host/chip/pin';
import type { DebugStop, MoveLimits } from '../../ts-host/tools/debug/debugger';
import type { SymbolTable } from '../../ts-host/tools/debug/symbols';
import { type Machine, systemOf } from '../../ts-host/machine/machine';
import type { Harness } from '../../ts-host/tools/harness/harness';
import type { Remark } from '../../ts-host/tools/harness/remark';
import type * as P from '../protocol';
import { Analyser } from './analyser/analyser';
import { DebugSession } from '../../ts-host/tools/debug/session';
import { Inspector } from './inspector';
import { BoardNetwork } from './network/board-network';
import { readParts } from './part-reader';
import { Points } from './points';
import { RateMeter } from './rate-meter';
import { SerialTap } from './serial-tap';

const MAX_MESSAGES = 20;

/** One board from power-on: what it is doing, and what the page has yet to see of it. */
export class Session {
  readonly machine: Machine;
  readonly debugging: DebugSession;
  readonly points: Points;
  readonly analyser: Analyser;
  readonly network: BoardNetwork | null;

  private readonly serial: SerialTap;
  private readonly meter: RateMeter;
  private readonly inspector = new Inspector();
  private readonly messages = new Set<string>();
  private moving: P.MoveName | null = null;
  private stop: DebugStop | null = null;

  constructor(
    private readonly harness: Harness,
    private settings: P.Settings,
  ) {
    const machine = (this.machine = harness.machine);
    this.serial = new SerialTap(machine);
    this.analyser = new Analyser(machine);
    this.meter = new RateMeter(machine);
    this.network = machine.ethernet && new BoardNetwork(harness);
    this.debugging = new DebugSession(harness, { notice: (message) => this.tell(message) });
    this.points = new Points(this.debugging);
    this.configure(settings);
  }

  configure(settings: P.Settings): void {
    this.settings = settings;
    this.machine.engine = settings.engine;
    this.analyser.choose(settings.probes, settings.buses);
    if (this.moving === 'continue') this.run('continue', false);
    else this.analyser.record(true);
  }

  useSymbols(symbols: SymbolTable): void {
    this.points.across(() => this.debugging.useSymbols(symbols));
    this.carryOn();
  }

  /** For points that come from another board or build. One that means nothing here is reported and left. */
  adopt(points: readonly P.Point[]): void {
    for (const point of points) {
      try {
        this.points.add(point);
      } catch (error) {
        const name = point.kind === 'breakpoint' ? point.where : point.target;
        this.tell(`The ${point.kind} at ${name} is gone. ${(error as Error).message}`);
      }
    }
  }

  /** In the page's terms, which has no flags. */
  remark({ message }: Remark): void {
    this.tell(message[0].toUpperCase() + message.slice(1).replace(/--board auto$/, 'the board "auto"'));
  }

  /** For what the firmware prints on no port. */
  print(byte: number): void {
    this.serial.add(this.harness.transcript.console, byte);
  }

  move(name: P.MoveName): void {
    this.run(name, true);
  }

  pause(): void {
    this.debugging.pause();
    this.rest(null);
  }

  /** For an input. One that comes in the past starts another future. */
  change(apply: (machine: Machine) => void): void {
    apply(this.machine);
    this.analyser.forgetFuture();
  }

  reset(): void {
    this.change((machine) => machine.reset());
    this.carryOn();
  }

  cutPower(): void {
    this.change((machine) => machine.cutPower());
    this.carryOn();
  }

  look(window: P.TimeWindow, focus?: P.Focus): P.View {
    const { pins } = systemOf(this.machine).context;
    const messages = [...this.messages];
    this.messages.clear();
    const pinViews = PIN_NAMES.map((name) => {
      const { level, output, outside } = pins[name];
      return [name, { level, isOutput: output !== null, outside }];
    });
    const details = focus && {
      ...this.inspector.inspect(this.debugging, focus, this.moving !== null),
      watchpoints: this.points.watchpoints,
    };
    return {
      status: this.status(),
      pins: Object.fromEntries(pinViews),
      parts: readParts(this.machine),
      network: this.network?.take() ?? null,
      plot: this.analyser.plot(window),
      serial: this.serial.take(),
      messages,
      details,
    };
  }

  dispose(): void {
    this.debugging.dispose();
    this.machine.dispose();
  }

  /** Checkpoints and pin listeners cost speed, so a run at full speed has neither unless it is asked to. */
  private get recording(): boolean {
    return this.moving !== 'continue' || this.settings.speed === 'real-time' || this.settings.alwaysRecord;
  }

  /** After a change that leaves the last stop, and a step in progress, without meaning. */
  private carryOn(): void {
    if (this.moving === 'continue') this.run('continue', false);
    else this.pause();
  }

  private run(name: P.MoveName, leavesBreakpoint: boolean): void {
    this.moving = name;
    this.stop = null;
    this.points.across(() => this.debugging.keepHistory(this.recording));
    this.forgetStaleTraces();
    this.analyser.record(this.recording);
    this.meter.restart();

    const { debug } = this.debugging;
    const startCycles = this.machine.cycles;
    const begin = (limits: MoveLimits): DebugStop => {
      const stop = debug[name](limits);
      const stuck = stop.reason === 'breakpoint' && stop.cycles === startCycles && startCycles > 0;
      return stuck && leavesBreakpoint ? debug[name](limits) : stop;
    };
    const realTime = name === 'continue' && this.settings.speed === 'real-time';
    this.debugging.start(
      begin,
      { realTime },
      (stop) => this.rest(stop),
      (error) => {
        this.tell((error as Error).message);
        this.rest(null);
      },
    );
  }

  private forgetStaleTraces(): void {
    if (!this.debugging.debug.history.inPast) this.analyser.forgetFuture();
  }

  private rest(stop: DebugStop | null): void {
    this.moving = null;
    this.stop = stop;
    this.analyser.record(true);
    if (stop?.message) this.tell(stop.message);
  }

  private tell(message: string): void {
    if (this.messages.size < MAX_MESSAGES) this.messages.add(this.debugging.annotate(message));
  }

  private status(): P.Status {
    const { machine, moving, stop, recording } = this;
    const { core, context } = systemOf(machine);
    const { firstCycle, inPast } = this.debugging.debug.history;
    return {
      running: moving !== null,
      stop,
      access: stop && this.points.explain(stop),
      engine: machine.engine,
      seconds: machine.seconds,
      cycles: core.cycles,
      instructions: core.instructions,
      clockHz: context.scheduler.cpu.hz,
      rate: moving === 'continue' ? this.meter.read() : null,
      recording,
      canGoBack: firstCycle < core.cycles,
      inPast,
    };
  }
}
