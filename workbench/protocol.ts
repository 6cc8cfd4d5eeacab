// What the page and the emulator's worker say to each other. All of it is plain data.
import type { BoardDescription } from '../ts-host/boards/description';
import type { Drive, PinName } from '../ts-host/chip/pin';
import type { ChipRevision } from '../ts-host/chip/unit';
import type { RegisterValues } from '../ts-host/chip/cpu/registers';
import type * as Debug from '../ts-host/tools/debug/debugger';
import type { Options } from '../ts-host/tools/harness/options';
import type { JsonSchema } from '../ts-host/common/fields';
import type { PartDescription, PartValue } from '../ts-host/parts/part';
import type { Address } from '../ts-host/tools/debug/symbols';
import type { AddressSpace } from '../ts-host/chip/memory/memory-access';
import type { EngineName } from '../ts-host/machine/run/engines';

export const SERIAL_PORTS = ['A', 'B', 'C', 'D', 'E', 'F'] as const;
export type PortName = (typeof SERIAL_PORTS)[number];

export interface NamedFile {
  readonly name: string;
  readonly contents: Uint8Array;
  /** Where it is known, whatever the name suggests. `data` is what an option or a scenario's step names. */
  readonly role?: 'image' | 'symbols' | 'source' | 'scenario' | 'data';
}

/** What can change only at power-on. */
export interface Hardware {
  readonly board: string | BoardDescription;
  readonly chip?: ChipRevision;
  readonly watchdog: boolean;
  readonly fastSerial: boolean;
}

export const UART_FORMATS = ['8N1', '8E1', '8O1', '7N1', '7E1', '7O1', '9N1'] as const;

export interface UartBus {
  readonly kind: 'UART';
  readonly pin: PinName;
  /** Null follows the serial port that can use the pin. */
  readonly baud: number | null;
  readonly format: (typeof UART_FORMATS)[number];
}

export interface SpiBus {
  readonly kind: 'SPI';
  readonly clock: PinName;
  readonly mosi: PinName | null;
  readonly miso: PinName | null;
  /** Active low. */
  readonly select: PinName | null;
  /** CPOL in bit 1, and CPHA in bit 0. */
  readonly mode: number;
  readonly lsbFirst: boolean;
}

export interface I2cBus {
  readonly kind: 'I²C';
  readonly scl: PinName;
  readonly sda: PinName;
}

/** What the analyser can decode. */
export type Bus = UartBus | SpiBus | I2cBus;

/** What can change at any time. */
export interface Settings {
  readonly engine: EngineName;
  readonly speed: 'real-time' | 'full';
  /** Keeps the history and the analyser's traces at full speed too. */
  readonly alwaysRecord: boolean;
  readonly probes: readonly PinName[];
  readonly buses: readonly Bus[];
}

export const DEFAULT_HARDWARE: Hardware = { board: 'generic', watchdog: true, fastSerial: false };
export const DEFAULT_SETTINGS: Settings = {
  engine: 'jit',
  speed: 'real-time',
  alwaysRecord: false,
  probes: [],
  buses: [],
};

/** A program for the page to fetch and start: a demo, or the file that `r3k web` was given. */
export interface Launch {
  readonly title: string;
  /** Each `url` is relative to the page. */
  readonly files: readonly (Omit<NamedFile, 'contents'> & { readonly url: string })[];
  readonly hardware?: Partial<Hardware>;
  /** With the keys of its scenario in them. */
  readonly options?: Options;
  readonly settings?: Partial<Settings>;
  readonly sourceNames?: Program['sourceNames'];
  /** It opens on the board's web page, and on the source. */
  readonly showsPage?: boolean;
  readonly showsSource?: boolean;
}

/** `launch.json`, where `r3k web` names its options and its last good build. The image is the first file. */
export interface Served extends Partial<Launch> {
  /** Why there is no newer build. */
  readonly problem?: string;
}

export interface Program {
  readonly image?: NamedFile;
  readonly snapshot?: NamedFile;
  readonly symbols: readonly NamedFile[];
  /** Each source file's name in the symbols, and the truer one to use for it. */
  readonly sourceNames?: readonly (readonly [string, string])[];
  readonly hardware: Hardware;
  /** Those that the page has no control for. */
  readonly options?: Options;
  readonly scenario?: NamedFile;
  readonly data?: readonly NamedFile[];
}

/** A breakpoint or a watchpoint, as it was asked for. */
export type Point =
  | { readonly kind: 'breakpoint'; readonly where: Debug.Where }
  | {
      readonly kind: 'watchpoint';
      readonly target: string;
      readonly access: Debug.AccessKind;
      /** The bytes that the target meant when it was set. */
      readonly found?: Debug.Watchpoint;
    };

/** For each source file that the symbols name, the lines that have code. */
export type CodeLines = ReadonlyMap<string, ReadonlySet<number>>;

/** What the page needs of the symbols. */
export interface Outline {
  readonly codeLines: CodeLines;
  /** Its logical address. */
  readonly firstVariable?: number;
}

export interface PartOutline {
  readonly spec: PartDescription;
  readonly controls: Readonly<Record<string, JsonSchema>>;
}

/** By reading. */
export type PartValues = Readonly<Record<string, PartValue>>;

/** A board that has just been powered on. */
export interface Opened extends Outline {
  readonly parts: readonly PartOutline[];
  readonly console: PortName;
  /** Whether it has steps to play. */
  readonly isTest: boolean;
}

export interface Packet {
  readonly number: number;
  readonly seconds: number;
  /** By the board. */
  readonly sent: boolean;
  readonly bytes: Uint8Array;
  readonly protocol: string;
  readonly summary: string;
}

export interface WebRequest {
  readonly port: number;
  readonly path: string;
  /** URL-encoded fields, which make it a POST. */
  readonly form?: string;
}

export interface WebResponse {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
}

export interface NetworkView {
  readonly link: boolean;
  /** The board's IP address, once it is known. */
  readonly address: string | null;
  /** In and out, since power-on. */
  readonly frames: number;
  /** Since the last view, as are the answers. Of a flood, the newest. */
  readonly packets: readonly Packet[];
  /** Text says why there is no response. */
  readonly answers: readonly { readonly id: number; readonly answer: WebResponse | string }[];
}

export type MoveName =
  | 'continue'
  | 'step'
  | 'next'
  | 'finish'
  | 'stepInstruction'
  | 'nextInstruction'
  | 'reverseStep'
  | 'reverseStepInstruction'
  | 'reverseContinue';

export interface Status {
  readonly running: boolean;
  /** Why it is not running, unless it was paused. */
  readonly stop: Debug.DebugStop | null;
  /** What set a watchpoint off. */
  readonly access: string | null;
  readonly engine: EngineName;
  readonly seconds: number;
  readonly cycles: number;
  readonly instructions: number;
  readonly clockHz: number;
  readonly rate: Rate | null;
  readonly recording: boolean;
  readonly canGoBack: boolean;
  readonly inPast: boolean;
}

/** Per second of the wall clock. */
export interface Rate {
  /** Without the instructions of skipped idle loops. */
  readonly mips: number;
  readonly timesRealTime: number;
  /** Of the instructions run, from 0 to 1. */
  readonly compiledShare: number;
}

export interface SerialOutput {
  readonly bytes: Uint8Array;
  /** How many came before `bytes` and found no room. */
  readonly skipped: number;
  readonly baudRate: number;
}

export interface PinView {
  readonly level: boolean;
  readonly isOutput: boolean;
  readonly outside: Drive;
}

export interface TimeWindow {
  /** In emulated seconds. Null ends it at the present. */
  readonly end: number | null;
  readonly span: number;
  readonly columns: number;
}

/** The bits of a trace's column. With neither, nothing was recorded there. */
export const Seen = { LOW: 1, HIGH: 2 } as const;

export interface Trace {
  readonly pin: PinName;
  readonly columns: Uint8Array;
  /** Of the window's last whole period. */
  readonly wave: { readonly hz: number; readonly duty: number } | null;
}

/** One or more bytes or conditions on a bus, from and to those emulated seconds. */
export interface Annotation {
  readonly start: number;
  readonly end: number;
  readonly kind: 'data' | 'mark' | 'error';
  readonly text: string;
  readonly count: number;
}

export interface BusLane {
  /** Its index in the settings. */
  readonly bus: number;
  readonly name: string;
  readonly annotations: readonly Annotation[];
  /** The last message, in view or not. */
  readonly latest: Pick<Annotation, 'start' | 'end'> | null;
}

export interface Plot {
  readonly end: number;
  readonly span: number;
  readonly traces: readonly Trace[];
  readonly lanes: readonly BusLane[];
}

export type InspectorTab = 'Memory' | 'Variables' | 'Peripherals' | 'MMU';
export const MEMORY_PAGE = 256;

/** What the slower panels show, so that the worker reads no more than that. */
export interface Focus {
  /** Null follows the PC. */
  readonly code: Address | null;
  readonly inspector: InspectorTab;
  readonly memory: { readonly address: number; readonly space: AddressSpace };
  /** Expressions whose members are listed. */
  readonly expanded: readonly string[];
}

export interface VariableRow extends Debug.VariableView {
  readonly depth: number;
  readonly scope: 'local' | 'global';
}

export interface Details {
  readonly registers: RegisterValues;
  readonly place: Debug.CodePlace;
  readonly listing: readonly Debug.InstructionView[];
  /** The line of it to bring into view. */
  readonly spotlight: Address;
  readonly breakpoints: readonly Debug.Breakpoint[];
  readonly watchpoints: readonly Debug.Watchpoint[];
  readonly frames: readonly Debug.Frame[];
  readonly memory?: Focus['memory'] & { readonly bytes: Uint8Array };
  readonly variables?: readonly VariableRow[];
  readonly peripherals?: readonly Debug.PeripheralView[];
  readonly map?: readonly Debug.MappedRange[];
}

export interface View {
  readonly status: Status;
  /** Since the last view, as are the messages. */
  readonly serial: Readonly<Record<PortName, SerialOutput>>;
  readonly messages: readonly string[];
  readonly pins: Readonly<Record<PinName, PinView>>;
  readonly parts: Readonly<Record<string, PartValues>>;
  /** Null on a board without Ethernet. */
  readonly network: NetworkView | null;
  readonly plot: Plot;
  readonly details?: Details;
}

export interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

export type Reply = { readonly id: number } & ({ readonly result: unknown } | { readonly error: string });
