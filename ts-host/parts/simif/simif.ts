import type { Unit } from '../../chip/unit';

/** What the simulator interface needs of the world. */
export interface SimifHost {
  /** The simulator's version, as the `V` command gives it. */
  readonly version: string;
  /** What the `r` command reads. */
  readonly input?: Uint8Array;
  print(byte: number): void;
  /** Takes what the `w` command writes. */
  writeOutput?(byte: number): void;
  stop(): void;
}

const INTERFACE_VERSION = 1;

/** The codes by which the `I` command describes an answer. */
const Answer = { UNKNOWN: 0, BYTE: 1, ARRAY: 2, STRING: 3, NONE: 4 } as const;

interface Command {
  readonly help: string;
  readonly answer: number;
  readonly takesParameter?: boolean;
  /** Returns the bytes that the firmware can then read. */
  run(parameter: number): number[] | void;
}

const codesOf = (text: string): number[] => [...text].map((character) => character.charCodeAt(0));
const arrayAnswer = (bytes: number[]): number[] => [bytes.length, ...bytes];
const stringAnswer = (text: string): number[] => arrayAnswer([...codesOf(text), 0]);

interface SimifState {
  /** The code of the command that awaits its parameter. */
  awaiting: number | null;
  answer: number[];
  lastWritten: number;
  inputAt: number;
}

function commandsFor(host: SimifHost, unit: { state: SimifState }): Map<number, Command> {
  const input = host.input ?? new Uint8Array();
  const hasInput = (): boolean => unit.state.inputAt < input.length;
  const query = (help: string, answer: number, run: Command['run']): Command => ({ help, answer, run });
  const taking = (...rest: Parameters<typeof query>): Command => ({
    ...query(...rest),
    takesParameter: true,
  });

  const byLetter: Record<string, Command> = {
    _: query('Answer with "!"', Answer.BYTE, () => codesOf('!')),
    i: query('List the commands', Answer.ARRAY, () => arrayAnswer([...commands.keys()])),
    v: query("Give the interface's version", Answer.BYTE, () => [INTERFACE_VERSION]),
    V: query("Give the emulator's version", Answer.STRING, () => stringAnswer(host.version)),
    '@': query('Drop any unread answer', Answer.NONE, () => {}),
    I: taking("Give a command's parameter count and answer type", Answer.ARRAY, (code) => {
      const command = commands.get(code);
      return arrayAnswer([command?.takesParameter ? 1 : 0, command?.answer ?? Answer.UNKNOWN]);
    }),
    h: taking('Describe a command', Answer.STRING, (code) => {
      const command = commands.get(code);
      return command ? stringAnswer(command.help) : [0];
    }),
    s: query('End the run', Answer.BYTE, () => host.stop()),
    p: taking('Print a character', Answer.NONE, (byte) => host.print(byte)),
    x: taking('Print a byte in hex', Answer.NONE, (byte) => {
      for (const digit of codesOf(byte.toString(16).padStart(2, '0'))) host.print(digit);
    }),
    f: query('Tell whether the input file has more', Answer.BYTE, () => [hasInput() ? 1 : 0]),
    r: query('Read a byte of the input file', Answer.BYTE, () => [
      hasInput() ? input[unit.state.inputAt++] : 0,
    ]),
    w: taking('Write a byte to the output file', Answer.NONE, (byte) => host.writeOutput?.(byte)),
  };
  const commands = new Map(Object.entries(byLetter).map(([letter, each]) => [letter.charCodeAt(0), each]));
  return commands;
}

/** ucsim's simulator interface: one byte of memory that takes a command and its parameter, and gives the answer. */
export class Simif implements Unit {
  state: SimifState = { awaiting: null, answer: [], lastWritten: 0, inputAt: 0 };

  private readonly commands: Map<number, Command>;

  constructor(host: SimifHost) {
    this.commands = commandsFor(host, this);
  }

  /** It is no part of the board, so no reset reaches it. */
  reset(): void {}

  /** With no answer left it gives the complement of the last write, as ucsim does: that tells it from RAM. */
  read(): number {
    return this.state.answer.shift() ?? this.state.lastWritten ^ 0xff;
  }

  write(value: number): void {
    const { state } = this;
    const command = this.commands.get(state.awaiting ?? value);
    state.lastWritten = value;
    state.answer = [];
    state.awaiting = command?.takesParameter && state.awaiting === null ? value : null;
    if (state.awaiting === null) state.answer = command?.run(value) ?? [];
  }
}
