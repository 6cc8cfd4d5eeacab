export { COMPARISONS } from './arithmetic';
export { compile } from './compile';
export { Names, readingText, registerBytes, registerName, registerNamed, UnknownName } from './names';
export {
  type Context,
  isTrue,
  noteUse,
  type Operand,
  requireScalar,
  type Result,
  type Source,
} from './operand';
export { parseExpression, type Syntax } from './syntax';
