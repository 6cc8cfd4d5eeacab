export const CHECK_NAMES = ['unwritten', 'stack', 'errata', 'returns', 'bounds'] as const;
export type CheckName = (typeof CHECK_NAMES)[number];
