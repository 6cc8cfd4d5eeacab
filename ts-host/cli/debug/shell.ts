import type { CodePlace, Debugger, DebugStop, Where } from '../../tools/debug/debugger';
import type { SourceLine } from '../../tools/debug/symbols';
import { InputError } from '../../common/errors';
import { printable } from '../messages';
import type { Debuggee } from './debuggee';
import { UnknownName } from '../../tools/debug/expressions';
import { Terms } from '../../tools/debug/session/terms';
import { codeLines, countText, stopText, termLines } from './views';

/** What the commands share: the frame being looked at, and what was last shown. */
export class Shell {
  readonly debug: Debugger;
  /** The numbers of the breakpoints that go once they have been hit. */
  readonly temporary = new Set<number>();
  /** What is printed at each stop, by its number. */
  readonly displays = new Map<number, string>();
  nextDisplay = 1;
  /** The index of the frame being looked at. */
  frame = 0;
  /** Where `list` goes on. */
  listed: SourceLine | undefined;
  done = false;

  private shown: { function?: string; inPast: boolean } | undefined;

  constructor(
    readonly debuggee: Debuggee,
    private readonly writeLine: (line: string) => void,
  ) {
    this.debug = debuggee.debug;
  }

  readonly print = (line: string): void => this.writeLine(printable(line));

  readonly printAll = (lines: readonly string[], ifNone?: string): void => {
    for (const line of lines.length === 0 && ifNone ? [ifNone] : lines) this.print(line);
  };

  get terms(): Terms {
    return new Terms(this.debug, this.frame);
  }

  get place(): CodePlace {
    return this.frame === 0 ? this.debug.place() : this.debug.backtrace()[this.frame].place;
  }

  /** `FILE:LINE` stays text, since a line may have several addresses. `:LINE` is in the present file. */
  codeAddress(text: string): Where {
    if (!/^:\d+$/.test(text)) return /^[$&*]/.test(text) ? this.terms.address(text.replace(/^\*/, '')) : text;
    const file = this.place.source?.file;
    if (file === undefined) throw new InputError('No source file is known here: write FILE:LINE');
    return file + text;
  }

  showStop(stop: DebugStop, instruction = false): void {
    const text = stopText(this.debuggee, stop);
    this.printAll(text?.split('\n') ?? []);
    if (stop.id !== undefined && this.temporary.delete(stop.id)) this.debug.remove(stop.id);
    const { shown, debug } = this;
    const isSameFunction = stop.place.function !== undefined && stop.place.function === shown?.function;
    const isPlainStep = !text && isSameFunction && debug.history.inPast === shown?.inPast;
    this.showPlace(instruction || stop.reason === 'watchpoint', !isPlainStep);
  }

  showPlace(instruction = false, heading = true): void {
    [this.frame, this.listed] = [0, undefined];
    const { place, debug } = this;
    const { inPast } = debug.history;
    this.shown = { function: place.function, inPast };
    const past = inPast ? ', in the past' : '';
    if (heading) this.print(`${place.text}, clock ${countText(debug.machine.cycles)}${past}`);
    this.printAll(codeLines(this.debuggee, place, instruction));
    for (const number of this.displays.keys()) this.showDisplay(number);
  }

  /** One whose variables are out of scope here is passed over. */
  showDisplay(number: number): void {
    try {
      this.print(`${number}: ${termLines(this.terms, this.displays.get(number)!)[0]}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof UnknownName))
        this.print(`${number}: ${this.displays.get(number)} = <${error.message}>`);
    }
  }
}
