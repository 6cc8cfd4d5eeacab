import type { Node } from '../values';

/**
 * Gives values Wasm locals, and takes them back after their last use. V8 compiles a function with few locals
 * sooner, and its first, unoptimised code for it is faster.
 */
export class Locals {
  /** Local 0 is the meter. */
  count = 0;

  private readonly free: number[] = [];
  /** By local: how many loops had been opened in all when it was given out. */
  private readonly givenAfter: number[] = [];
  /** For each open loop, the locals from before it whose last use is inside: its next pass needs them again. */
  private readonly loops: { readonly serial: number; readonly needs: number[] }[] = [];
  private loopCount = 0;

  reserve(): number {
    return ++this.count;
  }

  of(node: Node): number {
    if (node.local === 0) {
      node.local = this.free.pop() ?? this.reserve();
      this.givenAfter[node.local] = this.loopCount;
    }
    return node.local;
  }

  release({ local }: Node): void {
    if (local === 0) return;
    for (const { serial, needs } of this.loops)
      if (serial > this.givenAfter[local]) return void needs.push(local);
    this.free.push(local);
  }

  openLoop(): void {
    this.loops.push({ serial: ++this.loopCount, needs: [] });
  }

  closeLoop(): void {
    this.free.push(...this.loops.pop()!.needs);
  }
}
