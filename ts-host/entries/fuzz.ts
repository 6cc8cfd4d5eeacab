// The package's `rabbit3000js/fuzz`.
export type { FuzzFailure } from '../node/fuzz/failure';
export { fuzz, type FuzzReport, replay } from '../node/fuzz/fuzz';
export type { FuzzMode } from '../node/fuzz/modes';
export type { FuzzOptions, FuzzProgress } from '../node/fuzz/options';
export { fuzzFirmware } from '../node/fuzz/firmware';
export type { FirmwareFailure } from '../node/fuzz/firmware/failures';
export type { FirmwareFuzzOptions, FirmwareFuzzProgress } from '../node/fuzz/firmware/fuzz-firmware';
