// A C expression that a scenario tests. It sees the global variables, and refuses what would mislead.
import { InputError } from '../../../common/errors';
import type { Machine } from '../../../machine/machine';
import {
  compile,
  isTrue,
  Names,
  parseExpression,
  registerNamed,
  requireScalar,
} from '../../debug/expressions';
import type { Context, Operand, Source, Syntax } from '../../debug/expressions';
import type { SymbolTable, Variable } from '../../debug/symbols';

class GlobalNames extends Names {
  override variable(name: string): Variable | undefined {
    if (name.startsWith('::')) return super.variable(name);
    const namesakes = this.symbols.globals.filter((each) => each.name === name);
    if (new Set(namesakes.map(({ location }) => JSON.stringify(location))).size > 1)
      throw new InputError(`Several files have a variable ${name}: write ::${name}$1, ::${name}$2 and so on`);
    return namesakes[0];
  }

  /** A local such as `a` must not be taken for the register. */
  override find(name: string): Operand {
    if (name.startsWith('$') || !registerNamed(name) || this.variable(name)) return super.find(name);
    if (this.symbols.find(name)) return this.place(name);
    throw new InputError(`No global variable is named "${name}". The CPU's register is $${name}`);
  }
}

function partsOf(syntax: Syntax): Syntax[] {
  if (syntax.kind === 'binary') return [syntax.left, syntax.right];
  if (syntax.kind === 'choice') return [syntax.test, syntax.yes, syntax.no];
  const isValue =
    syntax.kind === 'cast' || (syntax.kind === 'unary' && !['*', '&', 'sizeof'].includes(syntax.operator));
  return isValue ? [syntax.of] : [];
}

/** What it is worked out from, each as large as it was written: `p->x`, and not `p`. */
function termsOf(syntax: Syntax): Syntax[] {
  const parts = partsOf(syntax);
  if (parts.length > 0) return parts.flatMap(termsOf);
  return ['number', 'text', 'size'].includes(syntax.kind) ? [] : [syntax];
}

export class Condition {
  private readonly operand: Operand;
  private readonly terms: readonly Operand[];

  constructor(
    private readonly machine: Machine,
    symbols: SymbolTable,
    readonly text: string,
  ) {
    const names = new GlobalNames(machine, symbols, { logical: 0 });
    const syntax = parseExpression(text);
    const terms = termsOf(syntax);
    for (const term of terms) {
      const isUntyped =
        term.kind === 'name' &&
        !names.variable(term.name) &&
        (symbols.find(term.name)?.kind ?? 'code') !== 'code';
      if (isUntyped)
        throw new InputError(
          `The symbols give ${term.name} no type, so it is only an address. Say its type, as in *(int *)&${term.name}`,
        );
    }
    this.operand = requireScalar(compile(syntax, names));
    this.terms = terms.map((term) => compile(term, names));
    const { sources, problem } = this.test();
    if (sources.length === 0 && !problem)
      throw new InputError(`${text} reads nothing of the board, so it is always the same`);
  }

  /** `problem` is why it has no value now, such as an index outside its array. */
  test(): { holds: boolean; sources: Source[]; problem?: string } {
    const sources: Source[] = [];
    try {
      return { holds: isTrue(this.operand, { ...this.context, sources }), sources };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { holds: false, sources, problem: error.message };
    }
  }

  /** Such as `count is 3 and state is 1`. */
  explain(): string {
    const { problem } = this.test();
    if (problem) return `it has no value: ${problem}`;
    const values = this.terms.flatMap((term) => {
      try {
        return `${term.name} is ${term.read(this.context).text}`;
      } catch {
        // It lies in a branch that was not taken.
        return [];
      }
    });
    return [...new Set(values)].join(' and ');
  }

  private get context(): Context {
    const { pc, xpc, sp, ix } = this.machine.registers;
    return { frame: { pc, xpc, sp, ix } };
  }
}
