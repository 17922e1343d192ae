import { CircleX, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

const ICONS = { quiet: Info, warning: TriangleAlert, bad: CircleX };

export function Note({
  tone,
  children,
}: {
  tone: keyof typeof ICONS;
  children: ReactNode;
}): ReactNode {
  const Icon = ICONS[tone];
  return (
    <p className="note" role={tone === 'bad' ? 'alert' : undefined}>
      <Icon className={tone} />
      <span>{children}</span>
    </p>
  );
}
