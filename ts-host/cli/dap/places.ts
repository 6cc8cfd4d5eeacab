import { basename } from 'node:path';
import type { DebugProtocol as P } from '@vscode/debugprotocol';
import type { CodePlace, InstructionView } from '../../tools/debug/debugger';
import { addressText } from '../../tools/debug/symbols';
import { hex } from '../../common/hex';
import type { Debuggee } from '../debug/debuggee';
import { addressOfReference, referenceOf } from './references';

/** What the editor calls the first line and the first column. */
export interface Origin {
  readonly line: number;
  readonly column: number;
}

/** Code, in the editor's terms. */
export class Places {
  constructor(
    private readonly debuggee: Debuggee,
    readonly origin: Origin,
  ) {}

  /** Empty for code with no line, or whose file is not to be found. */
  sourceOf({ source }: CodePlace): { source?: P.Source; line?: number } {
    const path = source && this.debuggee.sources.pathOf(source.file);
    return path ? { source: { name: basename(path), path }, line: source.line - 1 + this.origin.line } : {};
  }

  /** A frame's id is its index plus 1. */
  stackTrace({ startFrame = 0, levels }: P.StackTraceArguments): P.StackTraceResponse['body'] {
    const frames = this.debuggee.debug.backtrace().map(({ place, via }, index): P.StackFrame => {
      const { source, line = 0 } = this.sourceOf(place);
      const name = (source && place.function) ?? this.debuggee.debug.symbols.label(place.address);
      return {
        id: index + 1,
        name: (name ?? addressText(place.address)) + (via === 'interrupt' ? ' (interrupted)' : ''),
        source,
        line,
        column: source ? this.origin.column : 0,
        instructionPointerReference: referenceOf(place.address),
        presentationHint: source && via !== 'guess' ? 'normal' : 'subtle',
      };
    });
    return {
      stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
      totalFrames: frames.length,
    };
  }

  /** The editor counts on the number that it asked for, so what lies before address 0 is filled in. */
  disassemble(args: P.DisassembleArguments): P.DisassembleResponse['body'] {
    const { instructionOffset: offset = 0, instructionCount: count } = args;
    const address = addressOfReference(args.memoryReference, args.offset);
    const [before, after] = [Math.max(0, -offset), Math.max(0, offset + count)];
    const found = this.debuggee.debug
      .disassemble(address, after, before)
      .map((each) => this.instruction(each));
    const filler = Array.from({ length: before + after - found.length }, (): P.DisassembledInstruction => ({
      address: '-1',
      instruction: '',
      presentationHint: 'invalid',
    }));
    return { instructions: [...filler, ...found].slice(Math.max(0, offset)).slice(0, count) };
  }

  private instruction({ place, bytes, text, label }: InstructionView): P.DisassembledInstruction {
    const { source, line } = this.sourceOf(place);
    return {
      address: referenceOf(place.address),
      instructionBytes: bytes.map((byte) => hex(byte).slice(2)).join(' '),
      instruction: text,
      symbol: label,
      location: source,
      line,
    };
  }
}
