/** Adding components, probes and ties. */
import { FileUp, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { componentsOf } from '../../../core/study/assembly';
import { usesMeshModel } from '../../../core/study/mesh';
import { removeBodies } from '../../editing/bodies';
import { addComponent } from '../../editing/components';
import { freshName } from '../../editing/history';
import { Button, Buttons, Help, Section, SelectField, StudyForm } from '../../kit';
import { bodyName } from '../../state/bodies';
import { transact, useStudy } from '../../state/document';
import { attempt } from '../../state/notices';
import { tellOfLosses } from '../bodies/actions';
import { importComponent } from './state';

function bodyToComponent(index: number): void {
  transact('Make a component', (draft) => {
    const body = draft.bodies[index];
    const selection = addComponent(draft, { name: bodyName(body, index), shape: body.shape });
    tellOfLosses(removeBodies(draft, [index]));
    return selection;
  });
}

function addProbe(component: string): void {
  transact('Add probe', (draft) => {
    const probes = (draft.assembly!.probes ??= []);
    probes.push({
      name: freshName('Probe', probes),
      component,
      on: { type: 'box', min: [-1e4, -1e4, -1e4], max: [1e4, 1e4, 1e4] },
    });
    return { kind: 'probe', index: probes.length - 1 };
  });
}

export function AssemblyPanel(): ReactNode {
  const study = useStudy();
  const { bodies } = study;
  const components = componentsOf(study);
  return (
    <>
      <Section title="Components">
        <Help>
          Hold and load the part through the parts around it, with their real flexibility. Import a
          superelement with the files beside it, a finite element deck or a CAD part.
        </Help>
        <Buttons>
          <Button icon={FileUp} onClick={() => attempt(importComponent)}>
            Import a component…
          </Button>
        </Buttons>
        {bodies.length > 1 && !usesMeshModel(study) && (
          <SelectField
            label="From a body"
            help="The body stays as it is, and is tied to the part where they touch."
            value={undefined}
            options={bodies.map((body, b) => ({ value: String(b), label: bodyName(body, b) }))}
            onChange={(choice) => bodyToComponent(Number(choice))}
          />
        )}
      </Section>
      {components.length > 0 && (
        <Section title="Probes">
          <Help>A probe reports how far some of a component's nodes move, and can limit it.</Help>
          <Buttons>
            {components.map(({ name }) => (
              <Button key={name} icon={Plus} onClick={() => addProbe(name)}>
                Probe {name}
              </Button>
            ))}
          </Buttons>
        </Section>
      )}
      {usesMeshModel(study) && (
        <Section title="Ties within the mesh">
          <Help>
            A tie without sets joins all pieces that touch. The file's own ties always apply.
          </Help>
          <StudyForm path={['assembly']} only={['ties', 'deckTies']} />
        </Section>
      )}
    </>
  );
}
