import type { ReactNode } from 'react';
import { DeleteDialog } from './delete-dialog.tsx';
import { ImportDialog } from './import-dialog.tsx';
import { RuleDialog } from './rule-dialog.tsx';
import { useRules } from './rules-store.ts';
import './rules.css';

export function RuleDialogs(): ReactNode {
  const dialog = useRules((state) => state.dialog);
  if (dialog?.kind === 'edit')
    return <RuleDialog draft={dialog.draft} scope={dialog.scope} editing={dialog.editing} />;
  if (dialog?.kind === 'delete') return <DeleteDialog rule={dialog.rule} />;
  return dialog && <ImportDialog />;
}
