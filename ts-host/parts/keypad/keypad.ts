import { InputError } from '../../common/errors';
import { type Drive, jointDrive } from '../../chip/pin';
import { flag, optional, text } from '../../common/fields';
import { line } from '../fields';
import { list } from '../../common/nested-fields';
import { named } from '../named';
import { control, type Input, type Output, type Part, partType, type Socket } from '../part';

const TELEPHONE = ['123A', '456B', '789C', '*0#D'];
const KEY = text("A key's name.", '[!-~]{1,16}', '1 to 16 printable ASCII characters, with no space');

export interface KeypadOptions {
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly keys?: readonly (readonly string[])[];
}

/** Row by row. */
export function keyNames({ rows, columns, keys }: KeypadOptions): string[] {
  const grid = keys ?? TELEPHONE.slice(0, rows.length).map((row) => [...row].slice(0, columns.length));
  if (grid.length !== rows.length || grid.some((row) => row.length !== columns.length))
    throw new InputError(`keys must be ${rows.length} rows of ${columns.length} names`);
  const names = grid.flat();
  const twin = names.find((name, index) => names.indexOf(name) < index);
  if (twin) throw new InputError(`two keys are named ${twin}`);
  return names;
}

/** Switches between rows and columns, with no diodes: either side may scan, and three keys make a ghost. */
class Keypad implements Part {
  /** `passed` is what the keys pass on to each line, rows first. */
  state: { pressed: number[]; passed: Drive[] };
  readonly controls: Part['controls'];
  readonly readings: Part['readings'];
  private readonly inputs: Input[];
  private readonly outputs: Output[];

  constructor(
    socket: Socket,
    private readonly options: KeypadOptions,
  ) {
    const lines = [...options.rows, ...options.columns];
    const names = keyNames(options);
    this.state = { pressed: [], passed: lines.map(() => null) };
    this.inputs = lines.map((each) =>
      socket.input(each, () => this.state.pressed.length > 0 && this.conduct()),
    );
    this.outputs = lines.map((each) => socket.output(each, { weak: true }));
    this.controls = named(names, (key) =>
      control(flag('Whether it is held down.'), (down) => this.press(key, down)),
    );
    this.readings = named(names, (key) => () => this.state.pressed.includes(key));
  }

  reset(): void {
    this.conduct();
  }

  restored(): void {
    this.outputs.forEach((output, index) => output.drive(this.state.passed[index]));
  }

  private press(key: number, down: boolean): void {
    this.state.pressed = this.state.pressed.filter((other) => other !== key).concat(down ? [key] : []);
    this.conduct();
  }

  private conduct(): void {
    const { rows, columns } = this.options;
    let groups = this.inputs.map((_, index) => index);
    for (const key of this.state.pressed) {
      const row = groups[Math.floor(key / columns.length)];
      const column = groups[rows.length + (key % columns.length)];
      groups = groups.map((group) => (group === column ? row : group));
    }
    const drives = this.inputs.map(({ drive }) => drive);
    this.state.passed = groups.map((group, index) =>
      drives[index] === null ? jointDrive(drives.filter((_, other) => groups[other] === group)) : null,
    );
    this.restored();
  }
}

export const KEYPAD = partType({
  type: 'keypad',
  description: 'A matrix of keys, each of which joins a row to a column.',
  options: {
    rows: list('From the top.', line('A row.'), 1, 8),
    columns: list('From the left.', line('A column.'), 1, 8),
    keys: optional(
      list("The keys' names. Default: a telephone's, with A to D.", list('A row.', KEY, 1, 8), 1, 8),
    ),
  },
  wiring(options) {
    keyNames(options);
    return { reads: [...options.rows, ...options.columns] };
  },
  create: (options, socket) => new Keypad(socket, options),
});
