import { X } from 'lucide';
import { element, iconButton } from './dom.ts';
import { messageOf } from './worker-calls.ts';

type Kind = 'info' | 'warning' | 'error';

const INFO_MILLISECONDS = 6000;
const MOST_NOTICES = 3;

const stack = element('div', { className: 'notices' });

/** Shows a message in the page's #messages, or else over the page. Errors and warnings stay until they are dismissed, or, unless they last, until the next file. */
export function notify(message: string, kind: Kind = 'info', isLasting = false): void {
  for (const shown of [...stack.children]) if (shown.textContent === message) shown.remove();
  if (stack.childElementCount >= MOST_NOTICES) stack.firstElementChild?.remove();
  const notice = element(
    'div',
    { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' },
    element('p', {}, message),
    iconButton('Dismiss', X, () => notice.remove()),
  );
  notice.classList.toggle('lasting', isLasting);
  stack.append(notice);
  if (!stack.isConnected) (document.getElementById('messages') ?? document.body).append(stack);
  if (kind === 'info') setTimeout(() => notice.remove(), INFO_MILLISECONDS);
}

/** For when the user tries again. */
export function dismissErrors(): void {
  for (const notice of stack.querySelectorAll('.error')) notice.remove();
}

/** For when the user turns to another file. */
export function dismissNotices(): void {
  for (const notice of stack.querySelectorAll('.notice:not(.lasting)')) notice.remove();
}

export function notifyError(error: unknown): void {
  notify(messageOf(error), 'error');
}
