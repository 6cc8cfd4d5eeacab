import type { BinaryOperator, Node, Value } from '../values';
import { Field } from './ir';
import { Locals } from './locals';
import type { Code } from './wasm/code';

/** Computes each value where it is first needed, and keeps it in a local for the code that this dominates. */
export class ValueEmitter {
  readonly locals = new Locals();
  private readonly scope: Node[] = [];

  constructor(private readonly wasm: Code) {}

  /** What is computed between this and `forget` may be used only there. */
  get depth(): number {
    return this.scope.length;
  }

  forget(depth: number): void {
    while (this.scope.length > depth) this.scope.pop()!.computed = false;
  }

  /** For one of the uses that were counted. */
  use(value: Value): void {
    this.emit(value);
    this.release(value);
  }

  /** For a further mention, ahead of that use. */
  emit(value: Value): void {
    const { wasm } = this;
    if (typeof value === 'number') return wasm.constant(value);
    if (value.computed) return wasm.get(this.locals.of(value));
    const { operator } = value;
    if (operator === 'input') {
      // Reading a field again is as cheap as reading it back from a spill.
      return value instanceof Field ? this.readField(value) : wasm.get(this.locals.of(value));
    }
    this.emit(value.left);
    if (operator !== 'isZero' && operator !== 'signExtend8' && operator !== 'signExtend16')
      this.emit(value.right);
    wasm.operate(operator as BinaryOperator);
    if (value.uses > 1) wasm.tee(this.remember(value));
  }

  /** Reads a field now, since its memory is going to be overwritten. */
  hold(field: Field): void {
    this.readField(field);
    this.wasm.set(this.remember(field));
  }

  /** A value's operands last as long as it does, since it may have to be computed again on another path. */
  private release(value: Value): void {
    if (typeof value === 'number' || ++value.usesEmitted < value.uses) return;
    this.locals.release(value);
    this.release(value.left);
    this.release(value.right);
  }

  private readField({ address }: Field): void {
    this.wasm.constant(0);
    this.wasm.load(4, address);
  }

  private remember(node: Node): number {
    node.computed = true;
    this.scope.push(node);
    return this.locals.of(node);
  }
}
