export { CHECK_NAMES, type CheckName } from './names';
export { type CheckOptions, type Checks, openChecks, startChecks } from './checks';
export { type Finding, findingLines, type StackUse, stackUseText } from './finding';
