export const CHECK_NAMES = ['unwritten', 'stack', 'errata'] as const;
export type CheckName = (typeof CHECK_NAMES)[number];
