import type { VNode } from 'preact';
import { buildProblem } from '../files/launch';
import { messages, program } from '../state';
import { RemoveButton } from '../widgets/inputs';

function BuildProblem(): VNode | null {
  if (buildProblem.value === null) return null;
  return (
    <div class="error build" role="alert">
      <b>
        {program.value ? 'The new build failed. The board keeps the last good one.' : 'The build failed.'}
      </b>
      <pre tabIndex={0}>{buildProblem.value}</pre>
    </div>
  );
}

export function Messages(): VNode {
  return (
    <div class="messages" aria-live="polite">
      <BuildProblem />
      {messages.value.map((message) => (
        <div key={message.text} class={message.kind} role={message.kind === 'error' ? 'alert' : 'note'}>
          <span>{message.text}</span>
          <RemoveButton
            label="Dismiss"
            onClick={() => (messages.value = messages.value.filter((other) => other !== message))}
          />
        </div>
      ))}
    </div>
  );
}
