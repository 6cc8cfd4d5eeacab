import type { Instruction } from '../../../../translator/instructions/definition';
import type { Dice } from '../dice';
import { bytesOf, encode } from '../rows';
import type { Line, Target } from './case';
import type { World } from './world';

/** Writes a few instructions that belong together, and leaves SP as it found it. */
export type Idiom = (code: Writer) => void;

export interface Callee {
  readonly label: string;
  readonly far: boolean;
}

/** What the routines of one program share. */
export interface Program {
  readonly dice: Dice;
  readonly world: World;
  /** An idiom stands here several times to be drawn more often. */
  readonly idioms: readonly Idiom[];
  /** The routines written so far. Later ones call them, so there is no endless recursion. */
  readonly callees: Callee[];
  /** The labels of instructions whose operand may be overwritten. */
  readonly patchable: string[];
  labelCount: number;
}

const MAX_NESTING = 3;

/** Collects the lines of one routine. */
export class Writer {
  readonly lines: Line[] = [];
  readonly dice: Dice;
  readonly world: World;
  /** The bytes from SP up that the code may overwrite without losing its way. */
  scratch = 0;
  private nesting = 0;

  constructor(
    readonly program: Program,
    /** How many more idioms the routine has room for. */
    private room: number,
    /** The instruction that returns from it. */
    readonly exit: 'RET' | 'LRET' | null,
  ) {
    ({ dice: this.dice, world: this.world } = program);
  }

  get size(): number {
    return this.lines.reduce((size, { bytes }) => size + bytes.length, 0);
  }

  get isOutermost(): boolean {
    return this.nesting <= 1;
  }

  op(text: string, operand: number | Target = 0): this {
    const isTarget = typeof operand !== 'number';
    this.lines.push(isTarget ? { bytes: bytesOf(text), to: operand } : { bytes: bytesOf(text, operand) });
    return this;
  }

  ops(...texts: string[]): this {
    for (const text of texts) this.op(text);
    return this;
  }

  row(row: Instruction, operand: number, prefixes: readonly number[] = []): void {
    if (row.only3000A && !this.world.is3000A) return;
    this.lines.push({ bytes: [...prefixes, ...encode(row, operand)] });
  }

  newLabel(): Target {
    return { label: `L${this.program.labelCount++}` };
  }

  place({ label }: Target = this.newLabel()): Target {
    this.lines.push({ label, bytes: [] });
    return { label };
  }

  /** Random idioms, with `scratch` bytes of the stack to play with. */
  body(most = 5, scratch = this.scratch): this {
    if (this.nesting > MAX_NESTING) return this;
    const outer = this.scratch;
    this.scratch = scratch;
    this.nesting++;
    for (let left = this.nesting === 1 ? most : this.dice.int(1, most); left > 0 && this.room-- > 0; left--)
      this.dice.pick(this.program.idioms)(this);
    this.nesting--;
    this.scratch = outer;
    return this;
  }
}
