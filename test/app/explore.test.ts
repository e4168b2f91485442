import { readFileSync } from 'node:fs';
import { appTest, expect, openApp } from './harness';
import { beamOf } from './studies';

appTest('a front is explored by clicks, and a sweep is gathered', async () => {
  const app = await openApp();
  const { page } = app;
  await app.importStudy({
    ...beamOf([80, 20, 40], 5),
    front: { volumeFractions: [0.4, 0.7], passes: 0 },
  });
  await app.step('Run');
  await app.tool('Front');
  await app.pick(/^Precise/);
  await app.type('Starts', 1);
  await expect(app.field('Displacement')).toHaveAttribute('placeholder', 'None');
  await app.type('Displacement', 0.08);
  await app.button('Find the front').click();
  await app.finished();
  const plot = page.locator('.chart-plot .u-over');
  const { width, height } = (await plot.boundingBox())!;
  await plot.click({ position: { x: width / 2, y: height / 2 } });
  await expect(app.figure('Volume')).toHaveText(/^70/);
  await page.getByRole('tab', { name: 'Materials' }).click();
  await expect(page.getByRole('row', { name: /^PLA/ })).toContainText('too soft');
  await app.button('Make this part').click();
  await app.row('Front 1 at 70%').waitFor();
  await expect(app.properties).toContainText('30% lighter');

  await app.step('Run');
  await app.tool('Sweep');
  await app.button('Vary a value').click();
  await app.field('Vary').selectOption('loadCases[0].loads[0].force[2]');
  await app.type('Values', '-100:-300:100');
  await app.properties.getByRole('switch', { name: 'Only analyse' }).click();
  await app.button('Start 3 runs').click();
  await expect(app.figure('Finished')).toHaveText('3 of 3');
  const table = readFileSync(
    await app.save(() => app.button('Save table…').click(), 'csv'),
    'utf8',
  );
  const [first, , third] = table
    .split('\n')
    .slice(1)
    .map((line) => Number(line.split(',')[3]));
  expect(third / first).toBeCloseTo(9, 3);
});
