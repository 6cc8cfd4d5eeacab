export { DebugSession, type SessionFront } from './debug-session';
export type { Move, MoveName, MoveOptions } from './mover';
