import type { CType } from '../symbols';
import { calculate, whole } from './arithmetic';
import { LABEL, type Names } from './names';
import { addressOfObject, dereference, element, member, requireElement } from './objects';
import { DOUBLE, numberResult, type Operand, TEXT, WHOLE } from './operand';
import { binary, cast, choice, unary } from './operators';
import type { Scalar, Syntax } from './syntax';
import { typeNamed } from './type-names';

function constant(value: Scalar): Operand {
  const [name, type] = [String(value), typeof value === 'bigint' ? WHOLE : DOUBLE];
  return { name, type, read: () => numberResult(name, type, value) };
}

const sizeOf = ({ size }: CType): Operand => constant(BigInt(size));

/** Finds every name and checks every type, also in a branch that will not be taken. It reads no variable. */
export function compile(syntax: Syntax, names: Names): Operand {
  const inner = (part: Syntax): Operand => compile(part, names);
  switch (syntax.kind) {
    case 'number':
      return constant(syntax.value);
    case 'text': {
      const name = JSON.stringify(syntax.value);
      return { name, type: TEXT, read: () => ({ name, type: TEXT, text: name, string: syntax.value }) };
    }
    case 'name':
      return names.find(syntax.name);
    case 'place':
      return names.place(syntax.name);
    case 'member': {
      const { of, name } = syntax;
      return (of.kind === 'name' && names.reading(of.name, name)) || member(names, inner(of), name);
    }
    case 'element': {
      const of = inner(syntax.of);
      if (syntax.index.kind === 'number') requireElement(of, whole(syntax.index.value));
      return element(names, of, inner(syntax.index));
    }
    case 'unary': {
      const of = inner(syntax.of);
      if (syntax.operator === 'sizeof') return sizeOf(of.type);
      if (syntax.operator === '*') return dereference(names, of);
      if (syntax.operator === '&') return of.type === LABEL ? of : addressOfObject(names, of);
      return unary(names, syntax.operator, of);
    }
    case 'cast':
      return cast(names, typeNamed(names.symbols, syntax.type), inner(syntax.of));
    case 'size':
      return sizeOf(typeNamed(names.symbols, syntax.type));
    case 'binary': {
      const { operator, left, right } = syntax;
      // A constant that no left side could bear, such as a divisor of 0, is refused now.
      if (right.kind === 'number' && ['/', '%', '<<', '>>'].includes(operator))
        calculate(operator, 1n, right.value);
      return binary(names, operator, inner(left), inner(right));
    }
    case 'choice':
      return choice(names, inner(syntax.test), inner(syntax.yes), inner(syntax.no));
  }
}
