import { hex } from '../../common/hex';
import type { Frame } from '../debug/debugger';
import { addressText } from '../debug/symbols';
import type { CheckName } from './names';

/** What a check has found. Each place in the code is reported once by each check. */
export interface Finding {
  readonly check: CheckName;
  readonly message: string;
  readonly pc: number;
  /** CPU clocks since power-on. */
  readonly cycles: number;
  /** The innermost frame first, with its function and source line where the symbols give them. */
  readonly backtrace: readonly Frame[];
}

export interface StackUse {
  /** SP when the stack was emptiest. */
  readonly top: number;
  /** The most that it has held. */
  readonly bytes: number;
  /** The code that took it that deep. */
  readonly deepestAt: string;
}

/** How a check tells of what it finds. */
export interface Reporter {
  /** Whether the instruction at the PC, or that of the finding, has not been reported yet. */
  isNew(finding?: Finding): boolean;
  /** Describes the present moment, for `report` now or later. */
  capture(message: string): Finding;
  report(finding: Finding): void;
  /** What it has reported is new again. */
  forget(): void;
}

const FRAMES_SHOWN = 12;

function frameText({ place: { address, text, source, function: name } }: Frame): string {
  return source ? `${addressText(address)} ${name} at ${source.file}:${source.line}` : text;
}

/** A line that says what and where, and then the backtrace. */
export function findingLines({ check, message, pc, backtrace }: Finding): string[] {
  const source = backtrace.find(({ place }) => place.source)?.place.source;
  const frames = backtrace.slice(0, FRAMES_SHOWN).map((frame, index) => `  #${index}  ${frameText(frame)}`);
  const more = backtrace.length - frames.length;
  return [
    `${check}: ${source ? `${source.file}:${source.line}: ` : ''}${message} (PC ${hex(pc, 4)})`,
    ...frames,
    ...(more > 0 ? ['  ...'] : []),
  ];
}

export const stackUseText = ({ top, bytes, deepestAt }: StackUse): string =>
  `stack: the deepest use was ${bytes} bytes below ${hex(top, 4)}, by ${deepestAt}`;
