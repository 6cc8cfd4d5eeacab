// Every option, once. Its flag, its key in a scenario and in an editor's launch, and its name in `boot()` are made
// from this. A front has every option for which no reason is given here why it should not.
import { BOOT_SOURCES } from '../../../chip/boot/cold-boot';
import { SERIAL_LETTERS } from '../../../chip/peripherals/serial/config';
import { CHIP_REVISIONS } from '../../../chip/unit';
import { choice, words } from '../../../common/fields';
import { parseCount } from '../../../common/values';
import { ENGINE_NAMES } from '../../../machine/run/engines';
import { CHECK_NAMES } from '../../checks/names';
import { address, board, type Kind, one, path, ramFill, several, someOf, spelt, time, toggle } from './kinds';
import { parseDns, parseForward, parseReach } from './network';
import { parseSerial, type SerialWiring } from './serial';

export const FRONTS = ['run', 'test', 'debug', 'dap', 'web', 'bench', 'boot', 'scenario'] as const;
export type FrontName = (typeof FRONTS)[number];

export interface Option<T = unknown> extends Kind<T> {
  readonly short?: string;
  /** It is on unless it is turned off, so its flag starts with `--no-`. */
  readonly isOn?: boolean;
  /** Another name that a front takes for it. */
  readonly also?: Partial<Record<FrontName, string>>;
  /** The fronts that lack it, each with the reason. */
  readonly except?: Partial<Record<FrontName, string>>;
}

const not = <Name extends FrontName>(reason: string, ...fronts: Name[]): Record<Name, string> =>
  Object.fromEntries(fronts.map((front) => [front, reason])) as Record<Name, string>;

const NO_OUTSIDE = {
  ...not('It repeats exactly, so nothing reaches it from outside.', 'test', 'scenario', 'bench'),
  ...not("The page is the board's outside world, and has its own controls.", 'web'),
  ...not('A program connects and runs the machine itself.', 'boot'),
};
const NO_REPORT = {
  ...not('Many tests would share one file. `r3k run SCENARIO` reports on one.', 'test'),
  ...not('A scenario says what is tested, and the command what is reported.', 'scenario'),
  ...not('The page writes no files but those that the user downloads.', 'web'),
  ...not('A report would be measured with the firmware.', 'bench'),
  ...not('The library has a function for it, which gives the program the result.', 'boot'),
};
const RUN_REPORT = {
  ...NO_REPORT,
  ...not("A debugger's past can be changed, so it has no one run to report on.", 'debug', 'dap'),
};
const onlyRun = (reason: string): Record<Exclude<FrontName, 'run'>, string> =>
  not(reason, ...FRONTS.filter((front) => front !== 'run'));

const output = (help: string): Kind<string> & { except: typeof RUN_REPORT } => ({
  ...path('file', help),
  except: RUN_REPORT,
});
const texts = (value: string, help: string): Option<readonly string[]> => several(one(value, words(help)));

const MACHINE = {
  firmware: {
    ...several(path('file', 'The image or the sources for a scenario that names none.')),
    join: undefined,
  },
  board: board('A preset from "r3k boards", a .json file, or auto. Default: generic.'),
  chip: one('revision', choice(`${CHIP_REVISIONS.join(' or ')}. Default: the board's.`, CHIP_REVISIONS)),
  engine: one('name', choice(`One of ${ENGINE_NAMES.join(', ')}. Default: jit.`, ENGINE_NAMES)),
  fastSerial: toggle('Serial bytes take no time and need no pin set-up.'),
  watchdog: { ...toggle('Turned off, the watchdog never resets the chip.'), isOn: true },
  ramFill: ramFill('What RAM holds at power-on: zero, random or 0xNN. Default: zero.'),
  boot: one('source', choice(`Cold-boot from one of ${BOOT_SOURCES.join(', ')}.`, BOOT_SOURCES)),
  simif: address("Put ucsim's simulator interface at this address."),
  simifIn: path('file', 'The file that the simulator interface reads.'),
};

const STORED = {
  flash: path('file', 'Start from this flash, which "r3k run" keeps from run to run.'),
  battery: path('file', 'The same for battery-backed RAM and the real-time clock.'),
  storage: path('folder', 'The same for serial flash, NAND flash, cards and EEPROMs, as raw images.'),
  loadState: path('file', 'Start from this snapshot instead of from reset.'),
};

const PROGRAM = {
  include: {
    ...several(path('folder', 'Look for headers here too.')),
    short: 'I',
    join: (option: readonly string[], key: readonly string[]) => [...key, ...option],
  },
  define: { ...texts('name[=value]', 'Define a macro.'), short: 'D' },
  sdccOption: texts('option', 'Give this to SDCC, as in --sdcc-option=--opt-code-speed.'),
  symbols: {
    ...several(path('file', 'A .cdb, .map, .noi or .brk file. Default: those beside the image.')),
    join: undefined,
  },
  sourceDir: { ...several(path('folder', "Where an image's C files are.")), also: { dap: 'sourceDirs' } },
};

const VERDICT = {
  maxTime: { ...time("The limit of emulated time. A test's default: 30s."), also: { scenario: 'timeout' } },
  maxCycles: {
    ...spelt('n', 'Stop after this many CPU clocks.', parseCount),
    except: onlyRun('A limit in clocks is for measuring a run. The others take --max-time.'),
  },
  until: {
    ...one('text', words('Stop once the firmware has sent this text.')),
    except: onlyRun('It gives no verdict. The others take --expect.'),
  },
  expect: texts('text', 'Pass once the firmware has sent every such text, and fail if one never comes.'),
  failOn: texts('text', 'Fail if the firmware sends this text.'),
  failOnReset: toggle('Fail if the watchdog resets the chip, or the program jumps back to address 0.'),
  failOnViolation: toggle("Fail at a violation of the 3000A's protection."),
  failOnCrash: { ...toggle('Turned off, a test goes on when the CPU has left the program.'), isOn: true },
  check: someOf(`Fail on any of ${CHECK_NAMES.join(',')}, with a backtrace.`, CHECK_NAMES),
};

const OUTSIDE = {
  printf: toggle("Take what Dynamic C's printf sends to its debugger as output."),
  serialPort: {
    ...one('A-F', choice('The console: the port that is shown and typed to. Default: A.', SERIAL_LETTERS)),
    also: { scenario: 'serial', boot: 'serial' },
  },
  serial: {
    ...spelt<SerialWiring>(
      'X=target',
      'Connect port A-F to stdio, tcp:[HOST:]PORT, rfc2217:[HOST:]PORT, pty or file:PATH.',
      parseSerial,
    ),
    locate: (wiring, locate) =>
      Object.fromEntries(
        Object.entries(wiring).map(([port, to]) => [
          port,
          to.kind === 'file' ? { ...to, path: locate(to.path) } : to,
        ]),
      ),
    except: NO_OUTSIDE,
  } satisfies Option<SerialWiring>,
  inputAfter: {
    ...time('Hold serial input back for this much emulated time.'),
    except: { ...NO_OUTSIDE, ...not('The user sends input when it is wanted.', 'debug', 'dap') },
  },
  forward: {
    ...spelt('ports', 'Lead a port of 127.0.0.1 to the board: [udp:]HOSTPORT:BOARDPORT.', parseForward),
    except: NO_OUTSIDE,
  },
  reach: {
    ...spelt(
      'route',
      "Lead the firmware's calls of a port to one server: [udp:][ADDRESS:]PORT=HOST:PORT.",
      parseReach,
    ),
    except: NO_OUTSIDE,
  },
  dns: {
    ...spelt('name=address', "Add a name to the gateway's name server.", parseDns),
    join: (option: object, key: object) => ({ ...option, ...key }),
  },
  netSocket: {
    ...path('path', "Plug Ethernet into a back end for QEMU's stream sockets."),
    except: NO_OUTSIDE,
  },
  realtime: { ...toggle('Hold emulated time to wall time.'), except: NO_OUTSIDE },
};

const REPORTS = {
  log: someOf('Tell of these events as they happen: violations.', ['violations']),
  coverage: {
    ...path('file', 'Write the C lines that ran, as lcov.'),
    except: { ...NO_REPORT, test: undefined },
  },
  pcap: { ...path('file', 'Record the Ethernet frames for Wireshark.'), except: NO_REPORT },
  vcd: output('Record the pins as a Value Change Dump.'),
  vcdPins: {
    ...one('list', words('The pins to record, such as PC6,PF4. Default: all but CLK, STATUS.')),
    except: RUN_REPORT,
  },
  trace: output('Write each instruction with its clocks, registers and I/O.'),
  profile: output('Write the clocks per function for speedscope, and print the top ten.'),
  stats: { ...toggle('Print the counts and the speed at the end.'), except: RUN_REPORT },
  statsJson: output('Write the counts, speed and registers at the end.'),
  saveState: output('Write a snapshot at the end.'),
  simifOut: output('The file that the simulator interface writes.'),
};

/** By their headings in the help. */
export const OPTION_GROUPS: Readonly<Record<string, Readonly<Record<string, Option>>>> = {
  'The machine': MACHINE,
  'Stored files': STORED,
  'The program': PROGRAM,
  'Limits and verdicts': VERDICT,
  'The outside world': OUTSIDE,
  Reports: REPORTS,
};

const ALL = { ...MACHINE, ...STORED, ...PROGRAM, ...VERDICT, ...OUTSIDE, ...REPORTS };

export type OptionName = keyof typeof ALL;
export type Options = { readonly [Name in OptionName]?: ReturnType<(typeof ALL)[Name]['field']['check']> };

/** Those of one front. */
export type OptionsOf<Front extends FrontName> = {
  readonly [
    Name in OptionName as (typeof ALL)[Name] extends { except: Record<Front, string> } ? never : Name
  ]?: Options[Name];
};

export const OPTIONS: Readonly<Record<OptionName, Option>> = ALL;

export const NEEDS: readonly (readonly [option: OptionName, needs: OptionName])[] = [
  ['simifIn', 'simif'],
  ['simifOut', 'simif'],
  ['vcdPins', 'vcd'],
];
