// The package's `rabbit3000js/node`: the main entry, and what needs files, streams or sockets.
export { readFirmware, readSymbols } from '../node/files';
export * from './main';
export {
  createSerialStream,
  type SerialServer,
  type SerialServerOptions,
  serveSerial,
} from '../node/serial/adapters';
