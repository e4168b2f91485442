import { expect, test } from 'vitest';
import { loadCaseName } from '../../core/study/labels';
import { studySchema, type Study } from '../../core/study/schema';
import { removeBodies, renameBody } from '../../renderer/editing/bodies';
import { applyStoredLoad, renameProbe } from '../../renderer/editing/components';
import { applyEdit, startHistory } from '../../renderer/editing/history';
import { addLoadCase, renameLoadCase } from '../../renderer/editing/load-cases';
import { removeCondition } from '../../renderer/editing/loads';

function edited(input: object, edit: (draft: Study) => unknown): Study {
  const history = startHistory(studySchema.parse({ version: 1, ...input }));
  return applyEdit(history, 'Edit', (draft) => void edit(draft)).study;
}

const shape = { type: 'box', min: [0, 0, 0], max: [60, 40, 10] };
const faceOf = (body: string) => ({ on: { type: 'faces', body, faces: [1] } });
const attachedTo = (body: string) => ({
  bodies: [body, 'Other'].map((name) => ({ name, shape })),
  springs: [body, 'Other', body].map((name) => ({ ...faceOf(name), stiffness: [1, 0, 0] })),
  pointMasses: [{ ...faceOf(body), mass: 1 }],
  outputPort: { ...faceOf(body), direction: [1, 0, 0] },
  heat: {
    conductivity: 100,
    sinks: [faceOf(body)],
    sources: [{ power: 5 }, { ...faceOf(body), power: 1 }],
  },
});

test('springs, masses, the port, sinks and sources follow a renamed body', () => {
  expect(edited(attachedTo('A'), (draft) => renameBody(draft, 0, 'B'))).toMatchObject(
    attachedTo('B'),
  );
});

test('they go with a deleted body, and are counted', () => {
  const study = edited(attachedTo('A'), (draft) => expect(removeBodies(draft, [0])).toBe(6));
  expect(study.springs).toMatchObject([faceOf('Other')]);
  expect([study.pointMasses, study.outputPort]).toEqual([undefined, undefined]);
  expect(study.heat).toMatchObject({ sinks: [], sources: [{ power: 5 }] });
});

test("a mesh's kept, free and other-material regions follow their body, and go with it", () => {
  const meshOn = (body: string) => ({
    bodies: [body, 'Other'].map((name) => ({ name, shape })),
    mesh: {
      keep: faceOf(body).on,
      design: [faceOf(body).on, faceOf('Other').on],
      materials: [{ ...faceOf(body), material: 'PLA' }],
    },
  });
  expect(edited(meshOn('A'), (draft) => renameBody(draft, 0, 'B'))).toMatchObject(meshOn('B'));
  const { mesh } = edited(meshOn('A'), (draft) => expect(removeBodies(draft, [0])).toBe(2));
  expect(mesh).toStrictEqual({ design: faceOf('Other').on, materials: [] });
});

/** Each place that can name a load case names each of these. */
const naming = (...names: string[]) => {
  const each = (rest: object) => names.map((loadCase) => ({ ...rest, loadCase }));
  return {
    scenarios: { factors: each({ type: 'constant', value: 2 }) },
    goal: {
      limits: {
        deflections: each({ at: [0, 0, 0], max: 1 }),
        probes: each({ probe: 'Tip', max: 1 }),
      },
    },
    assembly: { components: [{ name: 'Arm', loads: each({ type: 'stored', name: '1' }) }] },
  };
};
const casesNamed = (...names: (string | undefined)[]) => ({
  loadCases: names.map((name) => ({ name, weight: 1, loads: [] })),
});

test('what names a load case follows its new name, which must be its own', () => {
  const study = { ...casesNamed('Lift', undefined), ...naming('Lift', 'case 2') };
  const renamed = (index: number, name: string) =>
    edited(study, (draft) => renameLoadCase(draft, index, name));
  expect(renamed(1, 'Drag')).toMatchObject(naming('Lift', 'Drag'));
  expect(renamed(0, '')).toMatchObject(naming('case 1', 'case 2'));
  expect(() => renamed(1, 'Lift')).toThrow(/name of its own/);
});

test('deleting a load case does not hand its limits and factors to the next', () => {
  const study = { ...casesNamed(undefined, undefined, undefined), ...naming('case 1', 'case 2') };
  const left = edited(study, (draft) => removeCondition(draft, { kind: 'load-case', index: 0 }));
  expect(left).toMatchObject(naming('case 2'));
  const names = left.loadCases.map((_, c) => loadCaseName(left, c));
  expect(names).toEqual(['case 2', 'case 3']);
});

test('a duplicated load case keeps its weight and its history', () => {
  const history = [
    [0, 0],
    [0.01, 1],
  ];
  const study = { loadCases: [{ name: 'Blow', weight: 3, loads: [], history }] };
  const { loadCases } = edited(study, (draft) => addLoadCase(draft, draft.loadCases[0]));
  expect(loadCases[1]).toEqual({ ...loadCases[0], name: 'Case 2' });
});

test('limits follow a renamed probe, alone or in a sum', () => {
  const probed = (name: string) => ({
    assembly: { probes: [name, 'Hub'].map((each) => ({ name: each, component: 'Arm', on: [1] })) },
    goal: { limits: { probes: [name, { [name]: 2, Hub: 1 }].map((probe) => ({ probe, max: 1 })) } },
  });
  const renamed = (name: string) => edited(probed('Tip'), (draft) => renameProbe(draft, 0, name));
  expect(renamed('End').goal).toEqual(probed('End').goal);
  expect(() => renamed('Hub')).toThrow(/name of its own/);
});

test("a component's load keeps its factor in another load case", () => {
  const load = { type: 'stored', name: '1', factor: 2.5, loadCase: 'Lift' };
  const study = { assembly: { components: [{ name: 'Arm', loads: [load] }] } };
  const { assembly } = edited(study, (draft) => applyStoredLoad(draft, 0, '1', 'Drag'));
  expect(assembly!.components![0].loads).toEqual([{ ...load, loadCase: 'Drag' }]);
});
