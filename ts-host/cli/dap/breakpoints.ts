import type { DebugProtocol as P } from '@vscode/debugprotocol';
import type { AccessKind, Breakpoint, DebugStop, Watchpoint, Where } from '../../tools/debug/debugger';
import { InputError } from '../../common/errors';
import type { Debuggee } from '../debug/debuggee';
import { Terms } from '../../tools/debug/session/terms';
import type { Places } from './places';
import { addressOfReference, referenceOf } from './references';

const ACCESS: Record<P.DataBreakpointAccessType, AccessKind> = {
  read: 'read',
  write: 'write',
  readWrite: 'access',
};

type Reply = P.SetBreakpointsResponse['body'];

/** Each request replaces one group of points: those of a source file, or all of one other kind. */
export class Breakpoints {
  private readonly groups = new Map<string, number[]>();

  constructor(
    private readonly debuggee: Debuggee,
    private readonly places: Places,
  ) {}

  setInSource({ source, breakpoints, lines = [] }: P.SetBreakpointsArguments): Reply {
    const path = source?.path ?? source?.name;
    if (typeof path !== 'string') throw new InputError('The source has no path');
    const wanted = breakpoints ?? lines.map((line): P.SourceBreakpoint => ({ line }));
    return this.replace(`source ${path}`, wanted, ({ line, condition }) => {
      const file = this.debuggee.sources.nameOf(path);
      if (file === undefined) throw new InputError('The program was built from another file of this name');
      return this.breakAt(`${file}:${line + 1 - this.places.origin.line}`, condition);
    });
  }

  setOnFunctions({ breakpoints }: P.SetFunctionBreakpointsArguments): Reply {
    return this.replace('function', breakpoints, ({ name, condition }) => this.breakAt(name, condition));
  }

  setOnInstructions({ breakpoints }: P.SetInstructionBreakpointsArguments): Reply {
    return this.replace('instruction', breakpoints, ({ instructionReference, offset, condition }) =>
      this.breakAt(addressOfReference(instructionReference, offset), condition),
    );
  }

  /** The id is an I/O register's name, or `REFERENCE/LENGTH`, which outlasts the frame of a local. */
  describeData(name: string, frame: number, bytes?: number): P.DataBreakpointInfoResponse['body'] {
    const terms = new Terms(this.debuggee.debug, frame);
    const accessTypes = Object.keys(ACCESS) as P.DataBreakpointAccessType[];
    const description = name.replace(/^::/, '');
    try {
      const { ioRegister, variable } = terms.read(name);
      if (ioRegister) return { dataId: ioRegister.name, description, accessTypes };
      if (name.startsWith('$')) throw new InputError('A CPU register cannot be watched');
      if (!variable && !this.debuggee.debug.addressNamed(name, frame))
        throw new InputError(`${name} is not in memory`);
      const { address, length = 1 } = terms.extent(name);
      return { dataId: `${referenceOf(address)}/${bytes ?? length}`, description, accessTypes };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { dataId: null, description: error.message };
    }
  }

  setOnData({ breakpoints }: P.SetDataBreakpointsArguments): Reply {
    const { debug } = this.debuggee;
    return this.replace('data', breakpoints, ({ dataId, accessType = 'write', condition }) => {
      const options = { condition: condition?.trim() || undefined };
      const [reference, length] = String(dataId).split('/');
      return length === undefined
        ? debug.addIoWatchpoint(reference, ACCESS[accessType], false, options)
        : debug.addWatchpoint(addressOfReference(reference), ACCESS[accessType], Number(length), options);
    });
  }

  /** The protocol's word for a stop at this point. */
  reasonFor({ id }: DebugStop): string {
    const kind = ['function', 'instruction', 'data'].find((group) => this.groups.get(group)?.includes(id!));
    return kind ? `${kind} breakpoint` : 'breakpoint';
  }

  private breakAt(where: Where, condition?: string): Breakpoint {
    return this.debuggee.session.addBreakpoint(where, condition?.trim());
  }

  private replace<Wanted>(
    group: string,
    wanted: Wanted[],
    add: (each: Wanted) => Breakpoint | Watchpoint,
  ): Reply {
    if (!Array.isArray(wanted)) throw new InputError('"breakpoints" must be a list');
    for (const id of this.groups.get(group) ?? []) this.debuggee.debug.remove(id);
    const ids: number[] = [];
    this.groups.set(group, ids);
    const breakpoints = wanted.map((each): P.Breakpoint => {
      try {
        const point = add(each);
        ids.push(point.id);
        if (point.kind !== 'breakpoint') return { id: point.id, verified: true };
        const [place] = point.places;
        return {
          id: point.id,
          verified: true,
          ...this.places.sourceOf(place),
          instructionReference: referenceOf(place.address),
        };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { verified: false, reason: 'failed', message: error.message };
      }
    });
    return { breakpoints };
  }
}
