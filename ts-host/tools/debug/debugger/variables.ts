// C variables, and the parts of them that `.`, `->`, `[n]` and a leading `*` name.
import { InputError } from '../../../common/errors';
import { readVariable, type Value, type Variable } from '../symbols';
import { addressWithin, type RawFrame } from './backtrace';
import type { Target } from './target';
import type { VariableView } from './types';

const EXPRESSION = /^(\**)(::)?([A-Za-z_$][\w$]*)((?:(?:\.|->)[A-Za-z_$][\w$]*|\[(?:0x[\da-f]+|\d+)\])*)$/i;
const SELECTOR = /\[(\w+)\]|[\w$]+/g;

function viewOf(value: Value, expression: string): VariableView {
  const { name, type, text, number, address, registers, children } = value;
  const hasChildren = children !== undefined;
  return {
    name,
    expression,
    type: type.name,
    size: type.size,
    text,
    ...(number !== undefined && { number }),
    ...(address && { address }),
    ...(registers && { registers }),
    ...(type.kind === 'integer' && type.bits && { bits: type.bits }),
    hasChildren,
  };
}

/** The variables as one frame sees them. `::name` is a global, whatever the frame has. */
export class Scope {
  constructor(
    private readonly target: Target,
    private readonly frame: RawFrame,
  ) {}

  locals(): VariableView[] {
    return this.ownVariables.map((variable) => viewOf(this.read(variable), variable.name));
  }

  globals(): VariableView[] {
    return this.target.symbols.globals.map((variable) => viewOf(this.read(variable), `::${variable.name}`));
  }

  /** Whether the text starts with a variable, and has the form of an expression. */
  knows(expression: string): boolean {
    return this.parse(expression)?.variable !== undefined;
  }

  evaluate(expression: string): VariableView {
    return { ...viewOf(this.valueOf(expression), expression), name: expression };
  }

  children(expression: string): VariableView[] {
    const value = this.valueOf(expression);
    const { stars, rest } = this.parse(expression)!;
    const parent = rest + '[0]'.repeat(stars);
    const selector = ({ name }: Value): string =>
      value.type.kind === 'pointer' ? '[0]' : value.type.kind === 'array' ? name : `.${name}`;
    return (value.children?.() ?? []).map((child) => viewOf(child, parent + selector(child)));
  }

  private get ownVariables(): readonly Variable[] {
    return this.target.symbols.functionAt(addressWithin(this.frame))?.locals ?? [];
  }

  private parse(
    expression: string,
  ): { stars: number; rest: string; selectors: string; variable?: Variable } | null {
    const match =
      typeof expression === 'string' && EXPRESSION.exec(expression.replace(/\s+(?!\w)|(?<!\w)\s+/g, ''));
    if (!match) return null;
    const [text, stars, global, name, selectors] = match;
    const candidates = [...(global ? [] : this.ownVariables), ...this.target.symbols.globals];
    const variable = candidates.find((each) => each.name === name);
    return { stars: stars.length, rest: text.slice(stars.length), selectors, variable };
  }

  private valueOf(expression: string): Value {
    const parsed = this.parse(expression);
    if (!parsed)
      throw new InputError('Write a variable, with any of .member, ->member, [index] and a leading *');
    if (!parsed.variable) throw new InputError(`No variable in scope matches "${expression}"`);
    let value = this.read(parsed.variable);
    for (const [member, index] of (parsed.selectors + '[0]'.repeat(parsed.stars)).matchAll(SELECTOR))
      value = index === undefined ? this.member(value, member) : this.element(value, Number(index));
    return value;
  }

  private member(outer: Value, name: string): Value {
    const value = outer.type.kind === 'pointer' ? this.element(outer, 0) : outer;
    const member = value.type.kind === 'struct' && value.children?.().find((child) => child.name === name);
    if (!member) throw new InputError(`${value.name} has no member ${name}`);
    return member;
  }

  private element(value: Value, index: number): Value {
    const { name, type, number } = value;
    if (type.kind === 'pointer' && number !== undefined) {
      const address = { logical: (Number(number) + index * type.target.size) & 0xffff };
      return this.read({
        name: `${name}[${index}]`,
        type: type.target,
        location: { kind: 'memory', address },
      });
    }
    const element = type.kind === 'array' && value.children?.()[index];
    if (!element) throw new InputError(`${name} (${type.name}) has no element ${index}`);
    return element;
  }

  private read(variable: Variable): Value {
    return readVariable(this.target.machine, this.target.symbols, variable, this.frame);
  }
}
