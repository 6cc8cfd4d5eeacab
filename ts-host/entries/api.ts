// What the package's main entry exports on every platform, beside `createMachine`.
export { attachI2c, attachSpi, type I2cDevice, type SpiDevice } from '../machine/attach-bus-device';
export { attachGateway, type BoardGateway } from '../machine/attach-gateway';
export { attachSimif, type SimifOptions } from '../machine/attach-simif';
export type { BoardDescription } from '../boards/description';
export type { Firmware } from '../firmware/load-firmware';
export type { BootSource } from '../chip/boot/cold-boot';
export type { Pin, PinName } from '../chip/pin';
export {
  Circuit,
  type CircuitLimits,
  type CircuitOptions,
  type CircuitStop,
} from '../machine/circuit/circuit';
export type { Registers } from '../chip/cpu/registers';
export type { MachineOptions } from '../machine/create-machine';
export { InputError } from '../common/errors';
export type { FirmwareImage } from '../firmware/formats/firmware';
export type { AsyncRunOptions, Machine, MachineEvents, RunLimits, Stats, Stop } from '../machine/machine';
export type { AddressSpace, Memory } from '../chip/memory/memory-access';
export type { IoDevice, SlaveMaster } from '../chip/peripherals/ports';
export type { ClockedDevice, HdlcFrame, SerialPort } from '../chip/peripherals/serial';
export type { ClockedSerialPort, HdlcSerialPort } from '../chip/peripherals/serial/types';
export type { Wear } from '../chip/lasting/lasting-memory';
export type { Violation } from '../chip/protection';
export type { EngineName } from '../machine/run/engines';
export type { StorageImage } from '../machine/storage';
export type { Notice } from '../machine/system';
export { recordVcd, type VcdRecordingOptions } from '../tools/waveform/record-vcd';
export type { PartDescription, PartValue } from '../parts/part';
export type { BoardPart } from '../parts/wiring/fitted-parts';
export type { EthernetPort } from '../parts/ethernet/cable';
