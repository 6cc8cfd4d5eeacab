// The package's `rabbit3000js/debug` entry. It runs in browsers too, so it imports nothing from Node.
export {
  type CheckName,
  type CheckOptions,
  type Checks,
  type Finding,
  type StackUse,
  startChecks,
} from '../tools/checks';
export { type Coverage, type FileCoverage, startCoverage, toLcov } from '../tools/debug/coverage';
export {
  type Access,
  type AccessKind,
  type Breakpoint,
  type CodePlace,
  Debugger,
  type DebuggerOptions,
  type DebugStop,
  type FieldView,
  type Frame,
  type HistoryRange,
  type InstructionView,
  type MappedRange,
  type MoveLimits,
  type PeripheralView,
  type RegisterView,
  type VariableView,
  type WatchOptions,
  type Watchpoint,
  type Where,
} from '../tools/debug/debugger';
export {
  formatProfile,
  type Profile,
  type ProfileOptions,
  type Profiler,
  startProfile,
  toSpeedscope,
} from '../tools/debug/profile';
export {
  type Address,
  parseSymbols,
  readVariable,
  type SourceLine,
  type SymbolFile,
  type SymbolInfo,
  type SymbolTable,
  type Value,
  type Variable,
} from '../tools/debug/symbols';
export { disassembleImage, type ListingOptions, startTrace, type TraceOptions } from '../tools/debug/trace';
export { type PrintfOptions, watchPrintf } from '../tools/printf/watch-printf';
