// Version 1 of the scenario file. schemas/scenario.schema.json is made from this.
import { InputError } from '../../common/errors';
import { choice, type JsonSchema, optional, words } from '../../common/fields';
import { isMapping, mapping, MisplacedError, type Path, refuseKey } from '../../common/nested-fields';
import { fieldsOf, keysOf, type OptionName, type Options, takeOptions } from '../harness/options';
import type { Step } from '../harness/trial';
import { prepareSteps, STEP_LIST, type StepList, stepSchema } from './step-list';
import type { Stage, StepFiles } from './steps/step-type';
import { YamlFile } from './yaml';

const FORMAT_VERSION = 1;
/** Such a key is only there to hold anchors. */
const SPARE_KEY = /^x-/;

const SCENARIO = mapping('A test of firmware. Paths start from this file.', {
  name: optional(words('What reports call it, beside its path.')),
  version: optional(choice('Of the format.', [FORMAT_VERSION])),
  author: optional(words('For readers alone.')),
  ...fieldsOf('scenario'),
  steps: STEP_LIST,
});

export const scenarioSchema = (): JsonSchema => ({
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'rabbit3000js scenario',
  ...SCENARIO.schema,
  patternProperties: { [SPARE_KEY.source]: { description: 'A place for anchors. It has no effect.' } },
  definitions: { step: stepSchema() },
});

function withoutSpareKeys(value: unknown): unknown {
  if (!isMapping(value)) return value;
  // A later version's new keys would otherwise be called unknown.
  if (Number(value.version) > FORMAT_VERSION)
    refuseKey(
      'version',
      `version ${Number(value.version)} needs a newer r3k; this one reads version ${FORMAT_VERSION}`,
    );
  return Object.fromEntries(Object.entries(value).filter(([key]) => !SPARE_KEY.test(key)));
}

export class ScenarioFile {
  /** What it calls itself. */
  readonly title: string | undefined;
  /** Their paths start from the file's folder. */
  readonly keys: Options;

  private readonly yaml: YamlFile;
  private readonly steps: StepList;

  /** Each error names the file and the line. */
  constructor(
    contents: Uint8Array,
    readonly name: string,
  ) {
    this.yaml = new YamlFile(contents, name);
    const checked = this.at([], () => SCENARIO.check(withoutSpareKeys(this.yaml.value), 'a scenario'));
    this.keys = this.at([], () => takeOptions('scenario', checked, (_, value) => value));
    this.title = checked.name;
    this.steps = checked.steps;
  }

  /** Its keys and values, with the anchors written out. */
  get written(): Readonly<Record<string, unknown>> {
    return this.yaml.value as Record<string, unknown>;
  }

  prepare(stage: Stage, files: StepFiles): Step[] {
    return prepareSteps(this.steps, stage, files, {
      lineOf: (path) => this.yaml.lineOf(['steps', ...path]),
      at: (path, work) => this.at(['steps', ...path], work),
    });
  }

  /** Gives an InputError the line of the key that set the option, if one did. */
  locateOption(error: unknown, option: OptionName): unknown {
    const key = keysOf('scenario', option).find((each) => each in (this.yaml.value as object));
    return key ? this.located(error, [key]) : error;
  }

  private at<T>(path: Path, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.located(error, path);
    }
  }

  private located(error: unknown, path: Path): unknown {
    if (!(error instanceof InputError)) return error;
    const line = this.yaml.lineOf([...path, ...(error instanceof MisplacedError ? error.path : [])]);
    error.message = `${this.name}, line ${line}: ${error.message}`;
    return error;
  }
}
