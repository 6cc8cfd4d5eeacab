// C variables and expressions, as one frame sees them.
import { InputError } from '../../../common/errors';
import { compile, isTrue, Names, noteUse, parseExpression, requireScalar } from '../expressions';
import type { Context, Operand, Result, Source } from '../expressions';
import { type Address, readVariable, type Value, type Variable } from '../symbols';
import { addressWithin, type RawFrame } from './backtrace';
import type { Sample } from './points';
import type { Target } from './target';
import type { VariableView } from './types';

/** What a selector can follow with no parentheses. */
const POSTFIX = /^(?:::)?[\w$]+(?:(?:\.|->)[\w$]+|\[\w+\])*$/;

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

/** An expression's value, with what the debugger's commands need to know of it. */
export interface Evaluation {
  readonly view: VariableView;
  /** A variable, a part of one, or what a pointer leads to. */
  readonly isObject: boolean;
  /** Set for a pointer. */
  readonly pointee?: Address;
}

/** Checks a condition against the names that the code at an address sees. `frame` is asked at each test. */
export function compileTest(
  { machine, symbols }: Target,
  text: string,
  at: Address,
  frame: () => RawFrame,
): () => boolean {
  const refuse = (error: unknown): never => {
    throw error instanceof InputError ? new InputError(`Cannot test "${text}": ${error.message}`) : error;
  };
  try {
    const operand = requireScalar(compile(parseExpression(text), new Names(machine, symbols, at)));
    return () => {
      try {
        return isTrue(operand, { frame: frame() });
      } catch (error) {
        return refuse(error);
      }
    };
  } catch (error) {
    return refuse(error);
  }
}

export class Scope {
  private readonly names: Names;

  constructor(
    private readonly target: Target,
    private readonly frame: RawFrame,
  ) {
    this.names = new Names(target.machine, target.symbols, addressWithin(frame));
  }

  locals(): VariableView[] {
    const locals = this.target.symbols.functionAt(addressWithin(this.frame))?.locals ?? [];
    return locals.map((variable) => viewOf(this.read(variable), variable.name));
  }

  globals(): VariableView[] {
    const { globals } = this.target.symbols;
    return globals.map((variable) => {
      const namesakes = globals.filter(({ name }) => name === variable.name);
      const ordinal = namesakes.length > 1 ? `$${namesakes.indexOf(variable) + 1}` : '';
      return viewOf(this.read(variable), `::${variable.name}${ordinal}`);
    });
  }

  evaluate(expression: string): Evaluation {
    const operand = this.compile(expression);
    const result = operand.read({ frame: this.frame });
    const isPointer = result.type.kind === 'pointer' && result.number !== undefined;
    return {
      view: { ...viewOf(result, expression), name: expression },
      isObject: operand.isObject ?? false,
      pointee: isPointer ? (result.pointee ?? { logical: Number(result.number) }) : undefined,
    };
  }

  children(expression: string): VariableView[] {
    const value = this.compile(expression).read({ frame: this.frame });
    const parent = POSTFIX.test(expression) ? expression : `(${expression})`;
    const selector = ({ name }: Value): string =>
      value.type.kind === 'pointer' ? '[0]' : value.type.kind === 'array' ? name : `.${name}`;
    return (value.children?.() ?? []).map((child) => viewOf(child, parent + selector(child)));
  }

  /** `buffer+2` is an address, two bytes on, unless the text is a variable's own name. */
  addressNamed(text: string): Address | undefined {
    if (this.names.variable(text.trim())) return undefined;
    try {
      return this.target.symbols.resolve(text);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** The condition goes on seeing this frame, wherever the machine is. */
  test(text: string): () => boolean {
    return compileTest(this.target, text, addressWithin(this.frame), () => this.frame);
  }

  /** Gives the value as text, or why there is none, and what it depends on. */
  sampler(expression: string): () => Sample {
    const operand = requireScalar(this.compile(expression));
    const read = (context: Context): Result => {
      const result = operand.read(context);
      noteUse(result, context);
      return result;
    };
    const first: Source[] = [];
    read({ frame: this.frame, sources: first });
    const other = first.find((source) => source.kind === 'other');
    if (other) throw new InputError(`${other.name} is in neither memory nor I/O, so it cannot be watched`);
    if (first.length === 0) throw new InputError(`${expression} never changes`);
    return () => {
      const all: Source[] = [];
      let text: string;
      try {
        text = read({ frame: this.frame, sources: all }).text;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        text = `<${error.message}>`;
      }
      return { text, sources: all.filter((source) => source.kind !== 'other') };
    };
  }

  private compile(expression: string): Operand {
    return compile(parseExpression(expression), this.names);
  }

  private read(variable: Variable): Value {
    return readVariable(this.target.machine, this.target.symbols, variable, this.frame);
  }
}
