// C's expressions, read by jsep. Its settings are global, so the build bundles a copy that is ours alone.
import jsep from 'jsep';
import { InputError } from '../../../common/errors';

/** A whole number is a bigint, and a fraction a number. */
export type Scalar = bigint | number;

export type Syntax =
  | { readonly kind: 'number'; readonly value: Scalar }
  | { readonly kind: 'text'; readonly value: string }
  /** Also `::global`, `$hl` and `$hl'`. */
  | { readonly kind: 'name'; readonly name: string }
  /** An address with a colon in it, such as `main.c:12` or `f8:e200`. */
  | { readonly kind: 'place'; readonly name: string }
  | { readonly kind: 'member'; readonly of: Syntax; readonly name: string }
  | { readonly kind: 'element'; readonly of: Syntax; readonly index: Syntax }
  | { readonly kind: 'unary'; readonly operator: string; readonly of: Syntax }
  | { readonly kind: 'cast'; readonly type: string; readonly of: Syntax }
  | { readonly kind: 'size'; readonly type: string }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Syntax; readonly right: Syntax }
  | { readonly kind: 'choice'; readonly test: Syntax; readonly yes: Syntax; readonly no: Syntax };

/** It bounds the depth of the recursion too. */
const MAX_LENGTH = 1000;
const TYPE = String.raw`\(\s*((?:(?:const|volatile|unsigned|signed|char|short|int|long|float|double|void|u?int(?:8|16|32|64)_t|(?:struct|union)\s+\w+)\b\s*)+(?:\*\s*)*)\)`;
const CAST = new RegExp(`^${TYPE}`);
const SIZE_OF_TYPE = new RegExp(String.raw`^sizeof\s*${TYPE}`);
const PLACE = /^(?:(?:"[^"]+"|'[^']{2,}'|\w[\w./-]*):\w+|"[^"]+\.\w+:\d+")/;
const WHOLE = /^(0x[\da-f]+|0b[01]+|\d+)(?:ul{0,2}|l{1,2}u?)?(?![\w.])/i;
const FRACTION = /^((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)f?(?![\w.])/i;
const CHARACTER = /^'(?:\\x([\da-fA-F]{1,2})|\\([0-7]{1,3})|\\([abefnrtv\\'"?])|(.))'/;
const NAME = /^(?:\$?(?:af|bc|de|hl)'|(?:::)?[a-z_$][\w$]*)/i;
const ESCAPES: Record<string, number> = { a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

/** A part that is converted already, in the form that jsep passes on. */
const wrap = (syntax: Syntax): jsep.Expression => ({ type: 'C', syntax });

function take(parser: jsep.HookScope, pattern: RegExp): RegExpExecArray | null {
  const match = pattern.exec(parser.expr.slice(parser.index));
  if (match) parser.index += match[0].length;
  return match;
}

const operand = (parser: jsep.HookScope): Syntax =>
  convert(parser.gobbleToken() || parser.throwError('Expected a value'));

/** The tokens that C writes otherwise than JavaScript does. */
function readToken(parser: jsep.HookScope): Syntax | undefined {
  let match: RegExpExecArray | null;
  // After a question mark, a colon is the conditional operator's.
  const mayBePlace = !parser.expr.slice(0, parser.index).includes('?');
  if (mayBePlace && (match = take(parser, PLACE))) return { kind: 'place', name: match[0] };
  if ((match = take(parser, WHOLE))) return { kind: 'number', value: BigInt(match[1]) };
  if ((match = take(parser, FRACTION))) return { kind: 'number', value: Number(match[1]) };
  if ((match = take(parser, CHARACTER))) {
    const [, hex, octal, escaped, plain] = match;
    const code = hex ? parseInt(hex, 16) : octal ? parseInt(octal, 8) : ESCAPES[escaped];
    return { kind: 'number', value: BigInt(code ?? (escaped ?? plain).charCodeAt(0)) };
  }
  if ((match = take(parser, SIZE_OF_TYPE))) return { kind: 'size', type: match[1] };
  if (take(parser, /^sizeof\b/)) return { kind: 'unary', operator: 'sizeof', of: operand(parser) };
  if ((match = take(parser, CAST))) return { kind: 'cast', type: match[1], of: operand(parser) };
  if ((match = take(parser, NAME))) return { kind: 'name', name: match[0] };
  return undefined;
}

for (const operator of ['**', '??', '===', '!==', '>>>']) jsep.removeBinaryOp(operator);
for (const operator of ['*', '&']) jsep.addUnaryOp(operator);
jsep.hooks.add('gobble-token', function (env) {
  const token = readToken(this);
  if (token) env.node = this.gobbleTokenProperty(wrap(token));
});
jsep.hooks.add('after-token', function (env) {
  for (let match; env.node && (match = take(this, /^\s*->\s*([A-Za-z_$][\w$]*)/));)
    env.node = this.gobbleTokenProperty(wrap({ kind: 'member', of: convert(env.node), name: match[1] }));
});

function convert(expression: jsep.Expression): Syntax {
  if (expression.type === 'C') return expression.syntax as Syntax;
  const node = expression as jsep.CoreExpression;
  switch (node.type) {
    case 'MemberExpression':
      return node.computed
        ? { kind: 'element', of: convert(node.object), index: convert(node.property) }
        : { kind: 'member', of: convert(node.object), name: (node.property as jsep.Identifier).name };
    case 'UnaryExpression':
      return { kind: 'unary', operator: node.operator, of: convert(node.argument) };
    case 'BinaryExpression':
      return {
        kind: 'binary',
        operator: node.operator,
        left: convert(node.left),
        right: convert(node.right),
      };
    case 'ConditionalExpression':
      return {
        kind: 'choice',
        test: convert(node.test),
        yes: convert(node.consequent),
        no: convert(node.alternate),
      };
    case 'Literal':
      if (node.raw.startsWith('"')) return { kind: 'text', value: String(node.value) };
      throw new InputError(`${node.raw} is no character or number of C`);
    case 'CallExpression':
      throw new InputError('An expression cannot call a function');
    default:
      throw new InputError('Write one C expression, such as line[n], p->x or PBDR & 4');
  }
}

export function parseExpression(text: string): Syntax {
  if (typeof text !== 'string' || text.length > MAX_LENGTH)
    throw new InputError(`An expression must be a text of at most ${MAX_LENGTH} characters`);
  const code = text.replace(/"(?:\\.|[^"\\])*"|'\\?.'/g, '0');
  if (/(?<![=!<>])=(?!=)|<<=|>>=/.test(code))
    throw new InputError('Compare with ==, or change a value with "set"');
  if (/\+\+|--(?!\d)/.test(code))
    throw new InputError('An expression changes nothing: use "set" for ++ and --');
  try {
    return convert(jsep(text));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`Cannot read "${text}": ${(error as Error).message}`);
  }
}
