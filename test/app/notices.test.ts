import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { appTest, expect, openApp } from './harness';
import { smallBeam } from './studies';

/** Its last face is the wrong way round. */
const TETRAHEDRON = 'v 0 0 0\nv 9 0 0\nv 0 9 0\nv 0 0 9\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 4 3\n';

appTest('edits keep names in step, and tell of what they remove or repair', async () => {
  const app = await openApp();
  const told = (text: string | RegExp) => expect(app.page.getByText(text).first()).toBeVisible();
  const post = { name: 'Post', shape: { type: 'box', min: [-10, 0, 0], max: [0, 30, 40] } };
  await app.importStudy({
    ...smallBeam,
    bodies: [...smallBeam.bodies, post],
    supports: [{ on: { type: 'faces', body: 'Post', faces: [0] } }],
    goal: {
      volumeFraction: 0.5,
      limits: { deflections: [{ at: [80, 0, 0], loadCase: 'Down', max: 1 }] },
    },
  });
  await app.step('Supports and loads');
  await app.tool('Assembly');
  await app.field('From a body').selectOption({ label: 'Post' });
  await told(/lost all faces and was removed/);

  await app.tool('Assembly');
  await app.button('Probe Post').click();
  await app.type('Limit', 2);
  await app.type('Name', 'Head');
  await app.row('Down').click();
  await app.type('Name', 'Drop');
  expect((await app.study()).goal?.limits).toMatchObject({
    probes: [{ probe: 'Head', max: 2 }],
    deflections: [{ loadCase: 'Drop' }],
  });

  await app.field('The loads are').selectOption('blow');
  await app.properties.getByRole('switch', { name: 'Optimize for this motion' }).click();
  await told(/takes no limits, so they were removed/);

  const path = join(app.folder, 'foot.obj');
  writeFileSync(path, TETRAHEDRON);
  await app.tool('Assembly');
  await app.choose([path], () => app.button('Import a component…').click());
  await told(/Turned 1 triangle/);
});
