// A Wasm module of regions, in the binary format.
import { MAX_MEMORY } from '../../../as-core/layout';
import { Bytes } from './bytes';
import { Code } from './code';

/** The core's functions that a region may call, with their numbers of parameters. Each returns an i32. */
const CORE_CALLS = { readIoAt: 2, writeIoAt: 3 };
export type CoreCall = keyof typeof CORE_CALLS;
const CALL_NAMES = Object.keys(CORE_CALLS) as CoreCall[];

export const importIndexOf = (call: CoreCall): number => CALL_NAMES.indexOf(call);

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, type: 1, import: 2, function: 3, element: 9, code: 10 };
const KIND = { function: 0, table: 1, memory: 2, global: 3 };
const [I32, I64, FUNCTION_TYPE, FUNCTION_REFERENCE] = [0x7f, 0x7e, 0x60, 0x70];
const [NO_MAXIMUM, HAS_MAXIMUM] = [0, 1];
const REGION_TYPE = 0;
const IMMUTABLE = 0;
/** The start of a segment that fills table 0 from the place that global 0 gives. */
const SEGMENT_AT_BASE = [0, 0x23, 0, 0x0b];
/** A minimum that covers the core's tables lets V8 prove their fixed addresses in bounds. */
const LEAST_PAGES = 16;

/** Each function takes the meter, returns an i32, and goes into the table at the imported `base` plus its place here. */
export class ModuleWriter {
  private count = 0;
  private readonly code = new Code();
  private readonly bodies = new Bytes();
  private readonly hints = new Bytes();

  /** `write` returns how many i32 locals the function needs. */
  add(write: (code: Code) => number): void {
    const { code, bodies, hints } = this;
    code.clear();
    const locals = write(code);
    bodies.sized(() => {
      const start = bodies.length;
      bodies.byte(1);
      bodies.unsigned(locals);
      bodies.byte(I32);
      hints.unsigned(CALL_NAMES.length + this.count++);
      hints.unsigned(code.rareBranches.length);
      for (const offset of code.rareBranches) {
        hints.unsigned(bodies.length - start + offset);
        hints.byte(1);
        hints.byte(0);
      }
      bodies.append(code.contents);
    });
  }

  finish(): Uint8Array<ArrayBuffer> {
    const { count } = this;
    const out = new Bytes();
    const section = (id: number, entries: number, write: () => void, name?: string): void => {
      out.byte(id);
      out.sized(() => {
        if (name) out.name(name);
        out.unsigned(entries);
        write();
      });
    };
    const imported = (from: string, name: string, ...description: number[]): void => {
      out.name(from);
      out.name(name);
      out.append(description);
    };

    out.append(HEADER);
    section(SECTION.type, 1 + CALL_NAMES.length, () => {
      for (const parameters of [[I64], ...CALL_NAMES.map((name) => Array(CORE_CALLS[name]).fill(I32))])
        out.append([FUNCTION_TYPE, parameters.length, ...parameters, 1, I32]);
    });
    section(SECTION.import, 3 + CALL_NAMES.length, () => {
      CALL_NAMES.forEach((name, index) => imported('core', name, KIND.function, 1 + index));
      imported('env', 'base', KIND.global, I32, IMMUTABLE);
      imported('env', 'table', KIND.table, FUNCTION_REFERENCE, NO_MAXIMUM, 0);
      imported('env', 'memory', KIND.memory, HAS_MAXIMUM, LEAST_PAGES);
      out.unsigned(MAX_MEMORY >> 16);
    });
    section(SECTION.function, count, () => out.append(Array(count).fill(REGION_TYPE)));
    section(SECTION.element, 1, () => {
      out.append(SEGMENT_AT_BASE);
      out.unsigned(count);
      for (let index = 0; index < count; index++) out.unsigned(CALL_NAMES.length + index);
    });
    // An engine that knows no hints passes over them.
    section(SECTION.custom, count, () => out.append(this.hints.contents), 'metadata.code.branch_hint');
    section(SECTION.code, count, () => out.append(this.bodies.contents));
    return out.contents;
  }
}
