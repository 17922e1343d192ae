import { Dialog } from '@base-ui/react/dialog';
import type { ReactNode } from 'react';

interface Props {
  title: string;
  /** A question that must be answered, which a click beside it does not close. */
  alert?: boolean;
  wide?: boolean;
  actions: ReactNode;
  children: ReactNode;
  onClose: () => void;
}

export function Modal({ title, alert, wide, actions, children, onClose }: Props): ReactNode {
  return (
    <Dialog.Root open disablePointerDismissal={alert} onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Backdrop className="backdrop" />
        <Dialog.Popup
          className={wide ? 'modal wide' : 'modal'}
          role={alert ? 'alertdialog' : 'dialog'}
        >
          <Dialog.Title>{title}</Dialog.Title>
          <Dialog.Description render={<div />} className="modal-body">
            {children}
          </Dialog.Description>
          <div className="actions">{actions}</div>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
