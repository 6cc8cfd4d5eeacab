/** Something that the user gave us is wrong. The message names the cause and is fit to show as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
