import type { VNode } from 'preact';
import { failure, go, goBack, loading, submit, trail, visit } from '../../browser/visit';
import { boardAddress } from '../../network';
import { running } from '../../state';
import { Icon } from '../../widgets/inputs';
import { Empty } from '../../widgets/panel';

/** The frame runs no script. Having our origin lets us take its clicks and forms to the board. */
const SANDBOX = 'allow-same-origin allow-forms';

function takeOverNavigation({ contentDocument: page }: HTMLIFrameElement): void {
  page?.addEventListener('click', (event) => {
    const link = (event.target as Element).closest('a, area');
    if (!link) return;
    event.preventDefault();
    const href = link.getAttribute('data-href');
    if (href?.startsWith('#')) page.getElementById(href.slice(1))?.scrollIntoView();
    else if (href !== null) go(href);
  });
  page?.addEventListener('submit', (event) => {
    event.preventDefault();
    submit(event.target as HTMLFormElement, event.submitter);
  });
}

function stateText(): string {
  if (loading.value) return running.value ? 'Loading…' : 'Waits for the board to run';
  return visit.value ? `${visit.value.status}${visit.value.page.hadScripts ? ', scripts not run' : ''}` : '';
}

function AddressBar(): VNode {
  const href = (loading.value ?? visit.value?.url)?.href ?? `http://${boardAddress.value}/`;
  return (
    <div class="address-bar">
      <button class="quiet" aria-label="Previous page" disabled={trail.value.length === 0} onClick={goBack}>
        <Icon path="M13.5 8h-10M7 4.5 3.5 8 7 11.5" />
      </button>
      <button class="quiet" aria-label="Load the page again" onClick={() => go(href)}>
        <Icon path="M12.8 6.5A5 5 0 1 0 12.5 10M13.5 2.5v4h-4" />
      </button>
      <input
        key={href}
        class="place"
        aria-label="Address on the board"
        defaultValue={href}
        spellcheck={false}
        onKeyDown={({ key, currentTarget: { value } }) =>
          key === 'Enter' && go(value.trim().replace(/^\d+\.\d+\.\d+\.\d+/, 'http://$&'))
        }
      />
      <span class="dim">{stateText()}</span>
    </div>
  );
}

export function WebPage(): VNode {
  if (!boardAddress.value) return <Empty>The board has no IP address yet.</Empty>;
  return (
    <>
      <AddressBar />
      {failure.value && <p class="failure">{failure.value}</p>}
      {visit.value && (
        <iframe
          title="The board's web page"
          sandbox={SANDBOX}
          srcdoc={visit.value.page.html}
          onLoad={({ currentTarget }) => takeOverNavigation(currentTarget)}
        />
      )}
    </>
  );
}
