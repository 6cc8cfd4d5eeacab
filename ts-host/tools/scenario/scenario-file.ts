// Reads a scenario's YAML, and knows the line of each thing in it.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError } from '../../common/errors';
import { isMapping, MisplacedError, type Path } from './fields';
import { FORMAT_VERSION, SCENARIO, type Scenario } from './format';
import { STEP_TYPES } from './steps';
import type { Action, StepFiles } from './steps/step-type';
import type { Trial } from './trial';

export interface PreparedStep {
  /** Such as `step 3, wait-serial (line 12)`. */
  readonly title: string;
  readonly take: Action;
}

export class ScenarioFile {
  readonly scenario: Scenario;

  private readonly lines = new LineCounter();
  private readonly document: Document;

  /** Each error names the file and the line. */
  constructor(
    text: string,
    private readonly fileName: string,
  ) {
    this.document = parseDocument(text, { lineCounter: this.lines, prettyErrors: false, logLevel: 'error' });
    const [problem] = [...this.document.errors, ...this.document.warnings];
    if (problem) {
      const message = problem.code === 'MULTIPLE_DOCS' ? 'a file holds only one scenario' : problem.message;
      throw new InputError(`${fileName}, line ${this.lines.linePos(problem.pos[0]).line}: ${message}`);
    }
    try {
      this.scenario = SCENARIO.check(this.plainValue(), 'a scenario');
    } catch (error) {
      throw this.located(error, []);
    }
  }

  /** Checks each step against the board. */
  async prepare(trial: Trial, files: StepFiles): Promise<PreparedStep[]> {
    const steps: PreparedStep[] = [];
    for (const [index, { key, name, value }] of this.scenario.steps.entries()) {
      const path = ['steps', index, key];
      const title = `step ${index + 1}, ${name === undefined ? key : JSON.stringify(name)} (line ${this.lineOf(path)})`;
      const take = await this.at(path, () => STEP_TYPES[key].prepare(value, trial, files));
      steps.push({ title, take: () => this.at(path, take) });
    }
    return steps;
  }

  /** Does the work that this place in the file asks for, and gives an InputError that place's line. */
  async at<T>(path: Path, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw this.located(error, path);
    }
  }

  private plainValue(): unknown {
    let value: unknown;
    try {
      value = this.document.toJS();
    } catch (error) {
      throw new InputError((error as Error).message);
    }
    // A later version's new keys would otherwise be called unknown.
    if (isMapping(value) && typeof value.version === 'number' && value.version > FORMAT_VERSION)
      throw new MisplacedError(
        `version ${value.version} needs a newer r3k; this one reads version ${FORMAT_VERSION}`,
        ['version'],
      );
    return value;
  }

  private located(error: unknown, path: Path): unknown {
    if (!(error instanceof InputError)) return error;
    const line = this.lineOf([...path, ...(error instanceof MisplacedError ? error.path : [])]);
    error.message = `${this.fileName}, line ${line}: ${error.message}`;
    return error;
  }

  /** Of as much of the path as the file has. */
  private lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? node.range![0] : 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find((each) => isScalar(each.key) && String(each.key.value) === key)
        : undefined;
      const marker = pair ? pair.key : isSeq(node) && node.items[key as number];
      if (!isNode(marker)) break;
      offset = marker.range![0];
      node = pair ? pair.value : marker;
    }
    return this.lines.linePos(offset).line || 1;
  }
}
