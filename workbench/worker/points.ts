import { hex } from '../../ts-host/common/hex';
import type { Debugger, DebugStop, Watchpoint } from '../../ts-host/tools/debug/debugger';
import type { DebugSession } from '../../ts-host/tools/debug/session';
import { Terms } from '../../ts-host/tools/debug/session/terms';
import type { Point } from '../protocol';

type Watch = Extract<Point, { kind: 'watchpoint' }>;

/** Sets it on the same bytes, whatever its name means by now. */
function addWatchpointLike(
  debug: Debugger,
  { kind, address, access, length, expression }: Watchpoint,
): Watchpoint {
  if (expression) return debug.addWatchpoint(expression);
  if (kind === 'memory') return debug.addWatchpoint(address, access, length);
  return debug.addIoWatchpoint(address.logical, access, kind === 'external-io');
}

/** The breakpoints and watchpoints as a person stated them, which is what outlives a debugger. */
export class Points {
  private watches: Required<Watch>[] = [];

  constructor(private readonly session: DebugSession) {}

  get all(): Point[] {
    return [...this.session.wheres.map((where): Point => ({ kind: 'breakpoint', where })), ...this.watches];
  }

  /** In terms that still hold when the program is built again and its code moves, as far as there are any. */
  get inSourceTerms(): Point[] {
    const { debug } = this.session;
    return this.all.map((point) => {
      if (point.kind === 'watchpoint') return { ...point, found: undefined };
      if (typeof point.where === 'string' && debug.symbols.find(point.where)) return point;
      const { source, function: name, address } = debug.place(point.where);
      return { ...point, where: source ? `${source.file}:${source.line}` : (name ?? address) };
    });
  }

  /** Each under the name that it was given. */
  get watchpoints(): Watchpoint[] {
    return this.watches.map(({ found, target }) => ({ ...found, text: target }));
  }

  /** A watchpoint takes the place of one on the same target. */
  add(point: Point): void {
    if (point.kind === 'breakpoint') return void this.session.addBreakpoint(point.where);
    const { debug } = this.session;
    const { target, access } = point;
    const found = point.found
      ? addWatchpointLike(debug, point.found)
      : new Terms(debug).watch(target, access);
    const twin = this.watches.find((watch) => watch.target === target);
    if (twin) this.remove(twin.found.id);
    this.watches.push({ ...point, found });
  }

  remove(id: number): void {
    this.session.debug.remove(id);
    this.watches = this.watches.filter(({ found }) => found.id !== id);
  }

  /** Carries the watchpoints through a change that may exchange the session's debugger. */
  across(change: () => void): void {
    const earlier = this.session.debug;
    change();
    if (this.session.debug !== earlier) for (const watch of this.watches.splice(0)) this.add(watch);
  }

  /** `ticks+1: wrote 0x2E over 0x2D`, if a watchpoint has stopped the board. */
  explain({ id, access, change }: DebugStop): string | null {
    const watchpoint = this.watchpoints.find((each) => each.id === id);
    if (!watchpoint || !access) return null;
    if (change) return `${watchpoint.text}: went from ${change.from} to ${change.to}`;
    const offset = access.address.logical - watchpoint.address.logical;
    const name = watchpoint.text.replace(/^::/, '') + (offset > 0 ? `+${offset}` : '');
    const over = access.previous === undefined ? '' : ` over ${hex(access.previous)}`;
    return `${name}: ${access.write ? 'wrote' : 'read'} ${hex(access.value)}${over}`;
  }
}
