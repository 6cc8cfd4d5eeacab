import { fromLinker } from './address';
import { SdccTypes } from './c-types';
import { type CType, type DebugInfo, emptyInfo, type Location, type Variable } from './model';
import { type Declaration, functionOfScope, identityOf, Links } from './sdcc-links';

const SYMBOL = /^[SF]:(G|[FL][^$]+)\$([^$]+)\$[\d_]+\$(\d+)\((\{[^)]*)\),(\w),(\d),(-?\d+)(?:,\[([^\]]*)\])?/;
const STRUCTURE = /^T:F[^$]*\$([^[]+)\[(.*)$/;
const LINK = /^L:(.+):([\da-f]{1,8})$/i;
/** `r3k build` adds these: a source's name in the labels, and its path. */
const PATH = /^P:([^:]+):(.+)$/;
/** Where the compiler spills values. */
const SPILL_SLOT = /^sloc\d+$/;

interface Declared {
  readonly scope: string;
  readonly name: string;
  readonly module: string;
  readonly type: CType;
  readonly isIo: boolean;
  /** Absent for what the linker places. */
  readonly location?: Location;
}

function locationOf(space: string, onStack: string, offset: string, registers = ''): Location | undefined {
  if (onStack !== '0') return { kind: 'stack', base: 'frame', offset: Number(offset) };
  if (space !== 'R') return undefined;
  return registers ? { kind: 'registers', names: registers.split(',') } : { kind: 'optimized-out' };
}

export function parseCdb(lines: Iterable<string>): DebugInfo {
  const [info, links] = [emptyInfo(), new Links()];
  const declared = new Map<string, Declared>();
  let [module, types] = ['', new SdccTypes()];
  for (const line of lines) {
    let match: RegExpExecArray | null;
    if (line.startsWith('M:')) {
      [module, types] = [line.slice(2), new SdccTypes()];
      info.modules.push({ name: module, functions: [] });
    } else if ((match = PATH.exec(line))) info.paths.set(match[1], match[2]);
    else if ((match = LINK.exec(line))) links.add(match[1], parseInt(match[2], 16));
    else if ((match = STRUCTURE.exec(line))) types.structures.set(match[1], match[2]);
    else if ((match = SYMBOL.exec(line))) {
      const [, scope, name, block, chain, space, onStack, offset, registers] = match;
      const [identity, type] = [identityOf(scope, name, block), types.parse(chain)];
      if (line.startsWith('F')) info.modules.at(-1)?.functions.push(name);
      // An `extern` declaration may lack the size that the definition has.
      if (type.size < (declared.get(identity)?.type.size ?? 0)) continue;
      // Each module that calls a function declares it too.
      if (type.kind === 'function' && line.startsWith('S') && declared.has(identity)) continue;
      const location = locationOf(space, onStack, offset, registers);
      declared.set(identity, { scope, name, module, type, isIo: space === 'I', location });
    }
  }
  return combine(info, declared, links);
}

function combine(info: DebugInfo, declared: Map<string, Declared>, links: Links): DebugInfo {
  const declarations = new Map<string, Declaration>();
  for (const [identity, { type, isIo, module }] of declared) {
    if (type.kind === 'function') declarations.set(identity, { kind: 'code', locals: [], module });
    else declarations.set(identity, isIo ? { kind: 'io' } : { kind: 'data', size: type.size });
  }
  for (const [identity, { scope, name, module, type, isIo, location }] of declared) {
    if (type.kind === 'function' || isIo) continue;
    const link = links.starts.get(identity);
    const linked: Location | undefined = link && { kind: 'memory', address: fromLinker(link.value) };
    if (scope.startsWith('L')) {
      const owner = functionOfScope(scope);
      const home = declarations.get(`F${module}$${owner}`) ?? declarations.get(`G$${owner}`);
      const variable: Variable = { name, type, location: location ?? linked ?? { kind: 'optimized-out' } };
      if (home?.kind === 'code' && !SPILL_SLOT.test(name)) home.locals.push(variable);
    } else if (linked && !/^__(str|xinit)_/.test(name)) {
      info.globals.push({ name, type, location: linked, ...(scope !== 'G' && { module }) });
    }
  }
  links.addTo(info, declarations);
  return info;
}
