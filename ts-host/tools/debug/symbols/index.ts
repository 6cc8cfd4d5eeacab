export { addressOf, addressText, farPhysical, fromPhysical, offsetAddress } from './address';
export { annotate } from './annotate';
export { ExitFinder } from './exits';
export { frameLayout, type FrameLayout, type FrameRegisters } from './frames';
export type { Address, CType, LineEntry, Location, Member, SourceLine, SymbolInfo, Variable } from './model';
export { parseSymbols, type SymbolFile } from './parse';
export { addressOfPhysical, decodeAt, peek, physicalOf } from './places';
export { sameFile, type Space, type SymbolMatch, SymbolTable } from './symbol-table';
export { readVariable, type Value } from './values';
