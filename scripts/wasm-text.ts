// A region's Wasm as text, short enough to read. binaryen decodes the bytes, so they are checked too.
import binaryen from 'binaryen';
import * as layout from '../as-core/layout';
import { compile } from '../translator/jit/compiler';
import type { RegionPlan } from '../translator/jit/plan';

const REGISTERS = 'A BC DE HL SIGN_ZERO LOGICAL_OVERFLOW CARRY SPARE_FLAGS IX IY SP PC XPC IP IIR EIR SU';
const FIELDS = `${REGISTERS} INTERRUPTS_HELD METER PENDING_PRIORITY DISTURBED MODE_SHAPES_PAGES XPC_ROWS_STALE
  MOST_WAITS WINDOW_LOW WINDOW_SIZE WINDOW_BASE WINDOW_WAITS`.split(/\s+/) as (keyof typeof layout)[];
const FIELD_NAMES = new Map<number, string>(FIELDS.map((name) => [layout[name], name]));

/** Puts a list on one line if it fits, and its items on lines of their own if not. */
function reflow(text: string): string {
  const tokens = text.match(/[()]|[^\s()]+/g)!;
  let next = 0;
  const read = (indent: string): string => {
    if (tokens[next++] !== '(') return tokens[next - 1];
    const items: string[] = [];
    while (tokens[next] !== ')') items.push(read(`${indent} `));
    next++;
    const flat = `(${items.join(' ')})`;
    const isShort = !flat.includes('\n') && indent.length + flat.length <= 110;
    if (isShort) return flat;
    return `(${items.reduce((all, item) => all + (item.startsWith('(') ? `\n${indent} ` : ' ') + item)})`;
  };
  return read('');
}

export function wasmText(plan: RegionPlan): string {
  const module = binaryen.readBinary(compile([plan]));
  module.setFeatures(binaryen.Features.All);
  try {
    if (!module.validate()) throw new Error('The module is not valid');
    const { body } = binaryen.getFunctionInfo(module.getFunctionByIndex(module.getNumFunctions() - 1));
    const text = binaryen
      .emitText(body)
      .replace(/ align=1| \$mimport\$0| \$timport\$0| \(type \S+\)/g, '')
      .replace(/\(i32\.const (-?\d+)\)/g, '$1')
      .replace(/\(local\.get (\S+)\)/g, '$1')
      .replace(
        /(i(?:32|64)\.(?:load|store))(?: offset=(\d+))?\s+0\b/g,
        (whole, access: string, offset = '0') => {
          const name = FIELD_NAMES.get(Number(offset));
          return name ? `${access} ${name}` : whole;
        },
      )
      .replace(/\bi32\./g, '');
    return reflow(text);
  } finally {
    module.dispose();
  }
}
