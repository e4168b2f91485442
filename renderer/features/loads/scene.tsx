import { useEffect, useMemo, type ReactNode } from 'react';
import type { Load, Support } from '../../../core/study/loads';
import type { Study } from '../../../core/study/schema';
import { regionItems, type Body } from '../../../core/study/shapes';
import { OVERVIEW, type Selection } from '../../editing/history';
import { caseName } from '../../editing/load-cases';
import { conditionAt, CONDITIONS, vectorOf } from '../../editing/loads';
import { distanceToPatch, type PatchShape } from '../../editing/patch';
import { isPick } from '../../editing/regions';
import type { Units } from '../../editing/units';
import { Select, useUnits } from '../../kit';
import { usePlacedBodies } from '../../state/bodies';
import { select, useSelection, useStudy } from '../../state/document';
import { useTool, useView } from '../../state/view';
import {
  BottomBar,
  Facets,
  glyphMesh,
  Label,
  SceneObject,
  useBounds,
  usePalette,
  usePointerTool,
  useStage,
} from '../../viewport';
import { ShapeSketch } from '../bodies/scene';
import { glyphsOf } from './glyphs';
import { usePatch } from './patches';
import { PickTool } from './pick-tool';

export function loadText(load: Load, units: Units): string {
  const found = vectorOf(load);
  if (found) return units.format(found.vector.length(), found.key, 4);
  return 'pressure' in load ? units.format(load.pressure, 'stress', 4) : '';
}

/** The patches on screen, so that a click on one can select its owner. */
const drawn = new Map<Support | Load, PatchShape>();

interface ConditionProps {
  condition: Support | Load;
  bodies: Body[];
  selected: boolean;
  /** Colours the surface too; off where that surface is no longer there. */
  painted: boolean;
}

function ConditionView({ condition, bodies, selected, painted }: ConditionProps): ReactNode {
  const role = 'type' in condition ? 'load' : 'support';
  const color = usePalette()[role];
  const units = useUnits();
  const bounds = useBounds();
  const region = 'on' in condition ? condition.on : undefined;
  const { patch } = usePatch(bodies, region);
  const placed = usePlacedBodies(bodies);
  const glyphs = useMemo(() => {
    const solids = placed.flatMap(({ body, surface, matrix, name }) =>
      surface && body.role !== 'avoid' ? [{ mesh: surface.mesh, matrix, id: name }] : [],
    );
    return glyphsOf(condition, patch, bounds, solids);
  }, [condition, patch, bounds, placed]);
  const object = useMemo(() => glyphMesh(glyphs.parts, color, painted), [glyphs, color, painted]);
  useEffect(() => {
    if (patch) drawn.set(condition, patch);
    return () => void drawn.delete(condition);
  }, [condition, patch]);
  return (
    <>
      {patch && painted && (
        <Facets mesh={patch} color={color} opacity={selected ? 0.95 : 0.7} decal={2} />
      )}
      {patch && painted && (
        <Facets mesh={patch} color={color} opacity={selected ? 0.22 : 0.1} through />
      )}
      <SceneObject object={object} />
      {('type' in condition || painted) && glyphs.labelAt && (
        <Label at={glyphs.labelAt.toArray()} color={`var(--${role})`} centred>
          {'type' in condition ? loadText(condition, units) : (condition.name ?? 'Support')}
        </Label>
      )}
      {selected &&
        regionItems(region ?? []).map(
          (item, n) =>
            !isPick(item) &&
            item.type !== 'set' && (
              <ShapeSketch key={n} shape={item} color={color} opacity={0.15} />
            ),
        )}
    </>
  );
}

/** A study's supports, and the loads of one of its cases. */
export function Conditions({
  study,
  loadCase,
  painted,
}: {
  study: Study;
  loadCase: number;
  painted: boolean;
}): ReactNode {
  const selected = conditionAt(study, useSelection());
  const view = (condition: Support | Load, key: string): ReactNode => (
    <ConditionView
      key={key}
      condition={condition}
      bodies={study.bodies}
      selected={condition === selected}
      painted={painted}
    />
  );
  return [
    ...study.supports.map((support, n) => view(support, `support ${n}`)),
    ...(study.loadCases[loadCase]?.loads ?? []).map((load, n) =>
      view(load, `load ${loadCase} ${n}`),
    ),
  ];
}

/** The load case on screen. */
export function useLoadCase(): number {
  const count = useStudy().loadCases.length;
  return Math.max(
    0,
    Math.min(
      useView((view) => view.loadCase),
      count - 1,
    ),
  );
}

export function LoadCaseBar(): ReactNode {
  const study = useStudy();
  const loadCase = useLoadCase();
  const { kind } = useSelection();
  if (study.loadCases.length < 2) return null;
  return (
    <BottomBar narrow>
      <span className="muted">Load case</span>
      <Select
        label="Load case shown"
        value={String(loadCase)}
        options={study.loadCases.map((_, n) => ({ value: String(n), label: caseName(study, n) }))}
        onChange={(value) => {
          useView.setState({ loadCase: Number(value), tool: undefined });
          if (kind === 'load' || kind === 'load-case')
            select({ kind: 'load-case', index: Number(value) });
        }}
      />
    </BottomBar>
  );
}

export function StudyConditions(): ReactNode {
  return <Conditions study={useStudy()} loadCase={useLoadCase()} painted />;
}

function SelectTool(): null {
  const stage = useStage();
  const study = useStudy();
  const loadCase = useLoadCase();
  usePointerTool({
    click({ hit }) {
      const all: Selection[] = [
        ...(study.loadCases[loadCase]?.loads ?? []).map((_, item) => ({
          kind: 'load',
          index: loadCase,
          item,
        })),
        ...study.supports.map((_, index) => ({ kind: 'support', index })),
      ];
      const under = all.find((selection) => {
        const patch = drawn.get(conditionAt(study, selection)!);
        return hit && patch && distanceToPatch(patch, hit.point) < 3 * stage.pixelSize(hit.point);
      });
      select(under ?? OVERVIEW);
    },
  });
  return null;
}

export function LoadTools(): ReactNode {
  const tool = useTool();
  if (tool === undefined) return <SelectTool />;
  return (
    (tool === 'pick' || CONDITIONS.some((type) => type === tool)) && (
      <PickTool key={tool} tool={tool} />
    )
  );
}
