import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Icon, IconButton, type IconName } from './icon.js';

interface DialogButtonProps {
  icon: IconName;
  label: string;
  title: string;
  wide?: boolean;
  /** On a phone, the button shows only its icon. */
  brief?: boolean;
  disabled?: boolean;
  /** Rendered only while the dialog is open. */
  children(close: () => void): ComponentChildren;
}

/** A button and the modal dialog that it opens. The browser traps the focus, and closes it on Escape. */
export function DialogButton({
  icon,
  label,
  title,
  wide,
  brief,
  disabled,
  children,
}: DialogButtonProps): VNode {
  const [open, setOpen] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  const close = (): void => dialog.current?.close();
  useLayoutEffect(() => {
    if (open) dialog.current?.showModal();
  }, [open]);
  return (
    <>
      <button
        type="button"
        class="button"
        aria-haspopup="dialog"
        aria-label={label}
        disabled={disabled}
        onClick={() => setOpen(true)}
      >
        <Icon name={icon} />
        <span class={brief ? 'wide-only' : undefined}>{label}</span>
      </button>
      {open && (
        <dialog
          ref={dialog}
          class={wide ? 'wide' : undefined}
          aria-label={title}
          onClose={() => setOpen(false)}
          onMouseDown={({ target }) => target === dialog.current && close()}
        >
          <header>
            <h2>{title}</h2>
            <IconButton name="close" label="Close" onClick={close} />
          </header>
          <div class="dialog-body">{children(close)}</div>
        </dialog>
      )}
    </>
  );
}
