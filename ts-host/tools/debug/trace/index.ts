export { disassembleImage, type ListingOptions } from './listing';
export { startTrace, type TraceOptions } from './tracer';
