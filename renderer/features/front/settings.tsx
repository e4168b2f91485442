/** Setting up a front, and the choice of a material on it. */
import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { FRONT_DEFAULTS } from '../../../core/study/front';
import { MATERIALS } from '../../../core/study/materials';
import { formatNumber } from '../../editing/units';
import {
  Button,
  Choices,
  Figures,
  Help,
  NumberField,
  Section,
  StudyForm,
  Toggle,
  useUnits,
} from '../../kit';
import { transact, useStudy } from '../../state/document';
import { attempt } from '../../state/notices';
import { checkAndRun } from '../run/feature';

const KINDS = [
  { value: 'predicted', label: 'Predicted', detail: 'From one run, by a fitted curve' },
  { value: 'precise', label: 'Precise', detail: 'Every point optimized, several times' },
] as const;

const FAMILIES: readonly string[] = [...new Set(MATERIALS.map(({ family }) => family))];

function Candidates(): ReactNode {
  const listed = useStudy().front?.materials ?? FAMILIES;
  const own = listed.filter((entry) => !FAMILIES.includes(entry as string));
  const toggle = (family: string, on: boolean): void =>
    void transact('Change materials', (draft) => {
      const materials = on ? [...listed, family] : listed.filter((entry) => entry !== family);
      draft.front = { ...draft.front, materials };
    });
  const names = own.map((entry) => (typeof entry === 'string' ? entry : (entry.name ?? 'Own')));
  return (
    <>
      {FAMILIES.map((family) => (
        <Toggle
          key={family}
          label={family}
          value={listed.includes(family)}
          disabled={listed.length === 1 && listed[0] === family}
          onChange={(on) => toggle(family, on)}
        />
      ))}
      {own.length > 0 && <Figures rows={[['And', names.join(', ')]]} />}
    </>
  );
}

const LIMITS = {
  maxDisplacement: { label: 'Displacement', quantity: 'length', ofGoal: 'displacement' },
  maxCompliance: { label: 'Compliance', quantity: 'compliance', ofGoal: 'compliance' },
} as const;

/** Left empty, it is the goal's limit of the same kind, if there is one. */
function Limit({ name }: { name: keyof typeof LIMITS }): ReactNode {
  const { front, goal } = useStudy();
  const units = useUnits();
  const { label, quantity, ofGoal } = LIMITS[name];
  const inherited = goal?.limits?.[ofGoal];
  const set = (limit?: number): void =>
    void transact('Change limit', (draft) => {
      draft.front = { ...draft.front, [name]: limit };
    });
  return (
    <NumberField
      label={label}
      help="Chooses the material that is lightest within it. If empty, the goal's limit applies."
      quantity={quantity}
      above={0}
      value={front?.[name]}
      placeholder={
        inherited === undefined ? 'None' : formatNumber(units.show(inherited, quantity), 6)
      }
      onChange={set}
      onClear={() => set()}
    />
  );
}

export function FrontSettings(): ReactNode {
  const { front = {}, goal } = useStudy();
  const { precise, starts = FRONT_DEFAULTS.starts, passes = FRONT_DEFAULTS.passes } = front;
  const designs = front.volumeFractions?.length ?? (front.points ?? FRONT_DEFAULTS.points) - 1;
  const limited =
    front.maxDisplacement ??
    front.maxCompliance ??
    goal?.limits?.displacement ??
    goal?.limits?.compliance;
  return (
    <>
      <Section title="Stiffness against volume">
        <Choices
          label="Kind of front"
          value={precise ? 'precise' : 'predicted'}
          options={KINDS}
          onChange={(kind) =>
            transact('Change front', (draft) => {
              draft.front = { ...draft.front, precise: kind === 'precise' };
            })
          }
        />
        {precise && (
          <>
            <StudyForm
              path={['front']}
              only={front.volumeFractions ? ['starts'] : ['points', 'starts']}
            />
            <Help>This takes about {designs * (starts + Math.min(4, 2 * passes))} runs.</Help>
          </>
        )}
      </Section>
      <Section title="Choose a material">
        <Help>Give a limit, and materials are ranked by the mass that each needs to meet it.</Help>
        <Limit name="maxDisplacement" />
        <Limit name="maxCompliance" />
        {(limited ?? front.materials) !== undefined && <Candidates />}
      </Section>
      <Section>
        <Button
          large
          look="primary"
          icon={Play}
          onClick={() => void attempt(() => checkAndRun({ kind: 'front' }))}
        >
          Find the front
        </Button>
      </Section>
      <Section title="Advanced" folded>
        <StudyForm path={['front']} only={precise ? ['passes', 'seed'] : ['anchor', 'refits']} />
      </Section>
    </>
  );
}
