import { type Field, optional, text } from '../../../common/fields';
import { mapping, needing, refuseKey } from '../../../common/nested-fields';
import { TestFailure } from '../../harness/failure';
import { findPart, partId } from './controls';
import { stepType } from './step-type';

/** The ending keeps a slip from overwriting the firmware or the scenario. */
const pngFile = (description: string): Field<string | undefined> =>
  optional(text(description, '.+\\.[Pp][Nn][Gg]', 'a path that ends in .png'));

const equal = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, at) => byte === b[at]);

export const takeScreenshot = stepType(
  needing(
    'any',
    ['save-to', 'compare-with'],
    mapping("Saves a display's picture, or compares it with a saved one.", {
      'part-id': partId,
      'save-to': pngFile('The file to write, even if the comparison fails.'),
      'compare-with': pngFile('A file that save-to has written, which the picture must equal.'),
    }),
  ),
  ({ 'part-id': name, 'save-to': target, 'compare-with': model }, stage, files) => {
    const part = findPart(stage, name);
    if (!part.readings.includes('png'))
      refuseKey('part-id', `${name} is a ${part.type}, which has no picture`);
    if (target && model && files.areSame(target, model))
      refuseKey('save-to', 'save-to would overwrite the file that it is to be compared with');
    const expected = model === undefined ? null : files.read(model);
    return () => {
      const picture = part.get('png') as Uint8Array;
      if (target) files.write(target, picture);
      if (!expected || equal(picture, expected)) return;
      const advice = target ? `${target} has it` : 'add save-to to see it';
      throw new TestFailure(`${name}'s picture differs from ${model}: ${advice}`);
    };
  },
);
