export { readIoAt, writeIoAt } from './bus';
export { runBlocks } from './dispatcher';
export { runIdlePass } from './idle';
export { runInterpreter, step } from './interpreter';
export { mapAll, mapSegments, physicalAddress, protectXpcRows, quadrantOf } from './mmu';
export { mixChecksum, pageFill, samePages } from './pages';
export { enterInterrupt } from './priority';
// Exported only so that the optimiser does not fold them back into one function.
export * from './generated/handlers';
