// A copy or a loop that runs out of a variable. The core follows the writes near each variable's ends.
import * as L from '../../../as-core/layout';
import { hex } from '../../common/hex';
import { markOnce } from '../debug/break-marks';
import type { Target } from '../debug/debugger/target';
import type { SymbolInfo } from '../debug/symbols';
import type { Reporter } from './finding';
import { isPointerWrite } from './pointer-write';

/** Enough for the core to see a loop's stride a few times. */
const NEAR = 16;

interface Placed {
  readonly symbol: SymbolInfo;
  /** In the core's memory. */
  readonly start: number;
  readonly end: number;
}

export class BoundsCheck {
  private variables: Placed[] = [];
  private stopWaiting = (): void => {};

  constructor(
    private readonly target: Target,
    private readonly reporter: Reporter,
  ) {}

  /** Start-up code clears and fills all variables at once, so the check begins at `main`. */
  begin(atReset: boolean): void {
    const { system, symbols } = this.target;
    const main = symbols.find('main');
    this.end();
    if (atReset && main) this.stopWaiting = markOnce(system, main.address, () => this.place());
    else if (main) this.place();
  }

  /** For a machine that has been put into another state, in which it has run. */
  resume(): void {
    if (this.variables.length === 0) this.begin(this.target.system.core.instructions === 0);
    this.target.system.core.memory.u8.fill(0, L.RUNS, L.RUNS + L.RUN_COUNT * L.RUN_SIZE);
  }

  end(): void {
    const { memory } = this.target.system.core;
    this.stopWaiting();
    for (const { start, end } of this.variables.splice(0))
      for (const edge of [start, end])
        memory.unmark(edge - NEAR, edge + NEAR, L.MARK_NEAR_END | L.MARK_BOUNDARY);
  }

  /** In front of the write to `to`. The instruction's last was to `from`. */
  ranAcross(from: number, to: number): void {
    const { reporter, target } = this;
    const [left, entered] = [from, to].map((at) =>
      this.variables.find(({ start, end }) => at >= start && at < end),
    );
    // A loop over pointers writes each variable once.
    if (!left || left === entered || left.end - left.start <= Math.abs(to - from)) return;
    if (!reporter.isNew() || !isPointerWrite(target.system)) return;
    const { name, size, address } = left.symbol;
    const beyond = entered?.symbol.name ?? `the RAM at ${hex(address.logical + to - left.start, 4)}`;
    reporter.report(
      reporter.capture(
        `this write runs ${to > from ? 'past the end' : 'below the start'} of ${name} (${size} bytes) into ${beyond}`,
      ),
    );
  }

  private place(): void {
    const { target } = this;
    const { symbols, system } = target;
    for (const symbol of symbols.symbols) {
      const { kind, address, size } = symbol;
      if (kind !== 'data' || size === 0 || symbols.symbolAt(address, 'data')?.symbol !== symbol) continue;
      const place = target.locate(address, 'data');
      if (place?.chip.wiring.kind !== 'ram') continue;
      const { base, bytes } = place.chip;
      const start = base + place.offset;
      if (start + size > base + bytes.length) continue;
      this.variables.push({ symbol, start, end: start + size });
      for (const edge of [start, start + size]) {
        system.core.memory.mark(
          Math.max(base, edge - NEAR),
          Math.min(base + bytes.length, edge + NEAR),
          L.MARK_NEAR_END,
        );
        if (edge < base + bytes.length) system.core.memory.mark(edge, edge + 1, L.MARK_BOUNDARY);
      }
    }
  }
}
