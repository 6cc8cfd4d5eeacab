// The names under which SDCC's debug records pass through the linker, and so into all three of its files.
import { fromLinker } from './address';
import type { DebugInfo, Variable } from './model';

const LINE = /^C\$(.+)\$(\d{1,9})\$[\d_]+\$(\d+)$/;
const SCOPED = /^(X?)(G|[FL][^$]+)\$([^$]+)\$([\d_]+)\$(\d+)$/;

/** `G$main`, `Fmodule$name`, or for a local `Lmodule.function$name$block`. */
export const identityOf = (scope: string, name: string, block: string): string =>
  scope.startsWith('L') ? `${scope}$${name}$${block}` : `${scope}$${name}`;

export const functionOfScope = (scope: string): string => scope.slice(scope.lastIndexOf('.') + 1);

export interface Link {
  readonly scope: string;
  readonly name: string;
  readonly value: number;
  /** SDCC 4 writes a function's level as `0`, and a variable's as `0_0`. */
  readonly looksLikeFunction: boolean;
}

/** What a `.cdb` declares about a linked name. */
export type Declaration =
  { kind: 'code'; locals: Variable[]; module: string } | { kind: 'data'; size: number } | { kind: 'io' };

export class Links {
  readonly starts = new Map<string, Link>();
  private readonly lastInstructions = new Map<string, number>();
  private readonly lines: { file: string; line: number; block: string; value: number }[] = [];

  add(text: string, value: number): void {
    const line = LINE.exec(text);
    if (line)
      return void this.lines.push({ file: line[1], line: +line[2], block: `${line[1]}$${line[3]}`, value });
    const [, isEnd, scope, name, level, block] = SCOPED.exec(text) ?? [];
    if (scope === undefined) return;
    const identity = identityOf(scope, name, block);
    if (isEnd) this.lastInstructions.set(identity, value);
    else this.starts.set(identity, { scope, name, value, looksLikeFunction: level === '0' });
  }

  addTo(info: DebugInfo, declarations = new Map<string, Declaration>()): void {
    const blockAt = new Map(this.lines.map(({ value, block }) => [value, block]));
    const lastOfBlock = new Map(this.lines.map((line) => [line.block, line]));
    const pastTheEnd = new Set<unknown>();
    // A naked function has no end record. The line of its closing brace lies just past its code.
    const nakedSize = (start: number): number | undefined => {
      const brace = lastOfBlock.get(blockAt.get(start) ?? '');
      if (!brace || brace.value <= start) return undefined;
      pastTheEnd.add(brace);
      return brace.value - start;
    };

    for (const [identity, { scope, name, value, looksLikeFunction }] of this.starts) {
      const declared = declarations.get(identity);
      const address = fromLinker(value);
      const last = this.lastInstructions.get(identity);
      if (declared ? declared.kind === 'code' : looksLikeFunction || last !== undefined) {
        const size = last === undefined || last < value ? nakedSize(value) : last + 1 - value;
        info.definitions.push({ name, address, size, locals: [], ...declared, kind: 'code' });
      } else if (declared?.kind === 'data' || scope !== 'G') {
        // An undeclared global may be an I/O register. If it is not, it is linked under its plain name too.
        if (declared?.kind === 'io') continue;
        const full = scope.startsWith('L') ? `${functionOfScope(scope)}:${name}` : name;
        const size = declared?.kind === 'data' && declared.size > 0 ? declared.size : undefined;
        info.definitions.push({ name: full, kind: 'data', address, size });
      }
    }
    for (const entry of this.lines) {
      if (pastTheEnd.has(entry)) continue;
      info.lines.push({ file: entry.file, line: entry.line, address: fromLinker(entry.value) });
    }
  }
}
