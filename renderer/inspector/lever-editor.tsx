import type { ReactNode } from 'react';
import { CPU_WEIGHT_DEFAULT, LEVERS } from '../../core/settings/levers.ts';
import { NICE_MAX, NICE_MIN } from '../../core/settings/nice.ts';
import { kindOf, othersIn } from '../../core/share/reasons.ts';
import { isAlone, type Scene } from '../../core/share/scene.ts';
import { niceOfWeight, NORMAL_WEIGHT } from '../../core/share/weights.ts';
import { printable } from '../../core/text.ts';
import { Field } from './field.tsx';
import { edit, useInspector } from './inspector-store.ts';

/** Shown where the selection stands in exactly one group that has a lever. */
export function LeverEditor({ scene }: { scene: Scene }): ReactNode {
  const draft = useInspector((state) => state.draft);
  const [group, ...more] = scene.ownGroups;
  if (!group || more.length > 0) return null;
  const { lever } = group;
  const weight = scene.groups[group.id]?.weight ?? NORMAL_WEIGHT;
  const isSession = lever === 'groupNice';
  const current = isSession
    ? niceOfWeight(weight)
    : Math.round((weight * CPU_WEIGHT_DEFAULT) / NORMAL_WEIGHT);
  const scale = isSession ? 'like nice' : '100 is normal';
  const reach = isAlone(group) ? 'Nothing else is in it.' : `It also covers ${othersIn([group])}.`;
  return (
    <Field
      setting={lever}
      label={`Its whole ${kindOf(group)}`}
      explanation={`Ranks ${printable(group.label)} against other programs (${scale}). ${reach}`}
    >
      <label className="field-row">
        <span className="grow">{LEVERS[lever].label}</span>
        <input
          type="number"
          {...(isSession ? { min: NICE_MIN, max: NICE_MAX } : { min: 1 })}
          value={draft[lever] ?? current}
          onChange={({ target }) => edit({ [lever]: target.value })}
        />
      </label>
    </Field>
  );
}
