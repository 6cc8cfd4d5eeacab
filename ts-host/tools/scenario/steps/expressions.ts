import { InputError } from '../../../common/errors';
import { words } from '../../../common/fields';
import { mapping, shortFor } from '../../../common/nested-fields';
import { TestFailure } from '../../harness/failure';
import { Condition } from '../conditions/condition';
import { watchCondition } from '../conditions/condition-watch';
import { StartUp } from '../conditions/start-up';
import { TIMES, timesOf } from './fields';
import { sharedOn, type Stage, stepType } from './step-type';

const expression = words("A C expression over the firmware's global variables, which holds unless it is 0.");
const startUpOf = sharedOn((stage) => new StartUp(stage));
const NOT_STARTED = 'the firmware has not reached main';

function conditionOf(stage: Stage, text: string): Condition {
  const { table, doubt } = stage.symbols();
  if (doubt) throw new InputError(`an expression needs symbols that can be trusted, but ${doubt}`);
  return new Condition(stage.machine, table, text);
}

export const expectExpression = stepType(
  shortFor('expression', expression, mapping('Fails unless the expression holds now.', { expression })),
  (step, stage) => {
    const [condition, startUp] = [conditionOf(stage, step.expression), startUpOf(stage)];
    return () => {
      if (startUp.isDone && condition.test().holds) return;
      throw new TestFailure(
        `expected ${condition.text}, but ${startUp.isDone ? condition.explain() : NOT_STARTED}`,
      );
    };
  },
);

export const waitExpression = stepType(
  shortFor('expression', expression, mapping('Runs until the expression holds.', { expression, ...TIMES })),
  (step, stage) => {
    const [condition, startUp, times] = [
      conditionOf(stage, step.expression),
      startUpOf(stage),
      timesOf(step),
    ];
    const watch = (found: () => void): (() => void) => {
      let unwatch = (): void => {};
      startUp.onDone = () => {
        unwatch();
        unwatch = watchCondition(stage.machine, condition, () => startUp.isDone && found());
      };
      if (startUp.isDone) startUp.onDone();
      return () => {
        startUp.onDone = () => {};
        unwatch();
      };
    };
    return () => ({
      ...times,
      what: condition.text,
      instead: () => (startUp.isDone ? condition.explain() : NOT_STARTED),
      outlivesFirmware: true,
      watch,
    });
  },
);
