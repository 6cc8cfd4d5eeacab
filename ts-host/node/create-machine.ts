export { createMachine } from '../machine/create-machine';
