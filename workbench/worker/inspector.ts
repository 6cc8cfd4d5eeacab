import type { Debugger, InstructionView, VariableView } from '../../ts-host/tools/debug/debugger';
import type { Address } from '../../ts-host/tools/debug/symbols';
import { InputError } from '../../ts-host/common/errors';
import { type Details, type Focus, MEMORY_PAGE, type VariableRow } from '../protocol';
import type { DebugSession } from '../../ts-host/tools/debug/session';

const [LINES_BEFORE, LINES_AFTER] = [40, 80];
/** The listing stays put until the PC comes this close to its end. */
const MARGIN = 20;
const MAX_VARIABLE_ROWS = 500;

function membersOf(debug: Debugger, { expression }: VariableView): VariableView[] {
  try {
    return debug.children(expression);
  } catch (error) {
    // A pointer may lead nowhere for now.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function variableRows(debug: Debugger, expanded: readonly string[], running: boolean): VariableRow[] {
  const rows: VariableRow[] = [];
  const add = (variables: VariableView[], scope: VariableRow['scope'], depth: number): void => {
    for (const variable of variables) {
      if (rows.length === MAX_VARIABLE_ROWS) return;
      rows.push({ ...variable, scope, depth });
      if (expanded.includes(variable.expression)) add(membersOf(debug, variable), scope, depth + 1);
    }
  };
  if (!running) add(debug.locals(), 'local', 0);
  add(debug.globals(), 'global', 0);
  return rows;
}

/** Reads what the slower panels show. */
export class Inspector {
  private anchor: Address | null = null;

  inspect(
    { debug, breakpoints }: DebugSession,
    focus: Focus,
    running: boolean,
  ): Omit<Details, 'watchpoints'> {
    const { machine } = debug;
    const { inspector, memory } = focus;
    return {
      registers: machine.registers.toJSON(),
      place: debug.place(),
      listing: this.listing(debug, focus.code, running),
      spotlight: focus.code ?? (running ? this.anchor! : debug.place().address),
      breakpoints,
      frames: running ? [] : debug.backtrace(),
      ...(inspector === 'Memory' && {
        memory: { ...memory, bytes: machine.memory.read(memory.address, MEMORY_PAGE, memory.space) },
      }),
      ...(inspector === 'Variables' && { variables: variableRows(debug, focus.expanded, running) }),
      ...(inspector === 'Peripherals' && { peripherals: debug.peripherals() }),
      ...(inspector === 'MMU' && { map: debug.memoryMap() }),
    };
  }

  /** It does not chase a running PC, so that a line can be clicked. */
  private listing(debug: Debugger, wanted: Address | null, running: boolean): InstructionView[] {
    const around = (address: Address): InstructionView[] =>
      debug.disassemble(address, LINES_AFTER, LINES_BEFORE);
    if (wanted) return around(wanted);
    const pc = debug.place();
    if (running) this.anchor ??= debug.symbols.find('main')?.address ?? null;
    if (this.anchor) {
      const lines = around(this.anchor);
      const holdsPc = lines.slice(0, -MARGIN).some(({ place }) => place.physical === pc.physical);
      if (running || holdsPc) return lines;
    }
    this.anchor = pc.address;
    return around(pc.address);
  }
}
