import { InputError } from '../../common/errors';
import type { ResetCause } from '../../chip/unit';
import { choice, integer, optional, type ValuesOf } from '../../common/fields';
import { ioAddress, line } from '../fields';
import { list } from '../../common/nested-fields';
import { type IoPart, type Output, type Part, partType, type Socket, type Wiring } from '../part';
import { characterOf, GLYPH_HEIGHT, GLYPH_WIDTH } from './character-rom';
import { Hd44780Controller } from './hd44780-controller';
import { pictureReadings } from './picture-readings';

const OPTIONS = {
  columns: optional(integer('Characters in a row.', 1, 40), 16),
  rows: optional(choice('Rows of characters.', [1, 2, 4]), 2),
  rs: optional(line('RS: high for data, low for a command.')),
  rw: optional(line('R/W: high to read. Leave it out if it is tied low.')),
  enable: optional(line('E.')),
  data: optional(list('D4 to D7, or D0 to D7.', line('A data line.'), 4, 8)),
  address: optional(ioAddress('In place of the pins: its place in external I/O, with A0 as RS.')),
};
type Options = ValuesOf<typeof OPTIONS>;

/** A0 is RS. A1 is left out too, since boards often use it for R/W. */
const IO_MASK = 0x1ffc;
/** Characters have a blank dot between them. */
const PITCH = { x: GLYPH_WIDTH + 1, y: GLYPH_HEIGHT + 1 };
const NOT_READING = -1;

interface State {
  controller: Hd44780Controller['state'];
  /** What it drives on D7 to D0. */
  answer: number;
}

class Hd44780 implements Part {
  readonly readings: Part['readings'];
  private readonly controller: Hd44780Controller;
  private answer = NOT_READING;
  private outputs: Output[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly options: Options,
  ) {
    const { columns, rows, address } = options;
    this.controller = new Hd44780Controller(socket.context.scheduler, () => this.explainHaste());
    const size = { width: columns * PITCH.x - 1, height: rows * PITCH.y - 1 };
    const picture = pictureReadings(
      size,
      (x, y) => this.isDark(x, y),
      () => true,
    );
    this.readings = { text: () => this.text, ...picture };
    if (address === undefined) this.wirePins();
    else socket.io({ address, mask: IO_MASK }, this.busDevice());
  }

  get state(): State {
    return { controller: this.controller.state, answer: this.answer };
  }

  set state({ controller, answer }: State) {
    this.controller.state = controller;
    this.answer = answer;
  }

  reset(cause: ResetCause): void {
    if (cause === 'power') this.controller.powerOn();
  }

  restored(): void {
    const { answer, outputs } = this;
    outputs.forEach((output, index) =>
      output.drive(answer === NOT_READING ? null : ((answer >> (8 - outputs.length + index)) & 1) === 1),
    );
  }

  private busDevice(): IoPart {
    const { controller } = this;
    return {
      write: (offset, value) => controller.write((offset & 1) === 1, value),
      read(offset) {
        const value = controller.peek((offset & 1) === 1);
        controller.finishRead((offset & 1) === 1);
        return value;
      },
    };
  }

  private wirePins(): void {
    const { socket, controller, options } = this;
    const rs = socket.input(options.rs!);
    const rw = options.rw === undefined ? null : socket.input(options.rw);
    const data = options.data!.map((each) => socket.input(each));
    const lines = (): number => data.reduce((byte, { level }) => (byte >> 1) | (level ? 0x80 : 0), 0);
    this.outputs = options.data!.map((each) => socket.output(each, { weak: true }));
    // Otherwise E would rest high after a reset, and making it an output would be a pulse.
    socket.output(options.enable!, { weak: true }).drive(false);
    socket.input(options.enable!, (high) => {
      const wasReading = this.answer !== NOT_READING;
      this.answer = high && rw?.level ? controller.peek(rs.level) : NOT_READING;
      if (wasReading) controller.finishRead(rs.level);
      else if (!high) controller.write(rs.level, lines());
      this.restored();
    });
  }

  /** The third and fourth rows carry on from the first and second. */
  private placeOf(row: number, column: number): [line: number, place: number] {
    return [row % 2, (row >> 1) * this.options.columns + column];
  }

  private get text(): string {
    const { rows, columns } = this.options;
    const rowText = (row: number): string =>
      Array.from({ length: columns }, (_, column) =>
        characterOf(this.controller.codeAt(...this.placeOf(row, column))),
      )
        .join('')
        .trimEnd();
    return Array.from({ length: rows }, (_, row) => rowText(row)).join('\n');
  }

  private isDark(x: number, y: number): boolean {
    if (x % PITCH.x === GLYPH_WIDTH || y % PITCH.y === GLYPH_HEIGHT) return false;
    const place = this.placeOf(Math.floor(y / PITCH.y), Math.floor(x / PITCH.x));
    return this.controller.isDark(...place, x % PITCH.x, y % PITCH.y);
  }

  private explainHaste(): void {
    this.socket.context.services.notice(
      'hd44780-busy',
      `The display ${this.socket.name} was written while busy. A real one may lose the byte: wait 37 µs, or 1.52 ms after a clear`,
    );
  }
}

function wiring({ columns, rows, rs, rw, enable, data, address }: Options): Wiring {
  if (columns * rows > 80) throw new InputError(`it holds 80 characters, not ${rows} rows of ${columns}`);
  if (address !== undefined) {
    if (rs ?? rw ?? enable ?? data) throw new InputError('it has an address, so it cannot have pins too');
    return { io: [{ address, mask: IO_MASK }] };
  }
  if (!rs || !enable || !data) throw new InputError('it needs rs, enable and data, or else an address');
  if (data.length % 4 !== 0) throw new InputError(`data must have 4 or 8 lines, not ${data.length}`);
  return { reads: [rs, rw, enable, ...data] };
}

export const HD44780 = partType({
  type: 'hd44780',
  description: 'A character display with an HD44780 controller, on pins or in external I/O.',
  options: OPTIONS,
  wiring,
  create: (options, socket) => new Hd44780(socket, options),
});
