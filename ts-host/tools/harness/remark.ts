import type { Address } from '../debug/symbols';

/** Something that the user should know, and that is no verdict. */
export interface Remark {
  readonly message: string;
  /** Where the CPU was. */
  readonly at?: Address;
  /** The option that helps. */
  readonly cure?: string;
  /** It casts doubt on a pass, and so is shown with one too. */
  readonly isWarning?: boolean;
}
