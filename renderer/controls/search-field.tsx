import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { SEARCH_ID } from '../shell/shortcuts.ts';

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
  /** Enter or the down arrow: go on to what was found. */
  onEnter?: () => void;
}

export function SearchField({ label, value, onChange, onEnter }: Props): ReactNode {
  return (
    <div className="search-field">
      <Search />
      <input
        id={SEARCH_ID}
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        maxLength={500}
        onChange={({ target }) => onChange(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' && event.key !== 'ArrowDown') return;
          event.preventDefault();
          onEnter?.();
        }}
      />
    </div>
  );
}
