// The package's main entry.
export { createMachine } from '../machine/create-machine';
export * from './api';
