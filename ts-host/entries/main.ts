// The package's main entry in Node.
export { createMachine } from '../node/create-machine';
export * from './api';
