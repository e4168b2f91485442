/** Every method, and the choice of one for a study. */
import * as z from 'zod';
import { InputError } from '../errors';
import type { Composition } from '../optimize/types';
import { likelyName } from '../study/nearest';
import type { Study } from '../study/schema';
import { validate } from '../study/validate';
import { beso } from './beso';
import { binaryDescent } from './binary-descent';
import { dmlpg } from './dmlpg';
import { erm } from './erm';
import { eso } from './eso';
import { eto } from './eto';
import { featuresOf } from './features';
import { ggp } from './ggp';
import { igaBeso } from './iga-beso';
import type { Method, MethodSetup } from './method';
import { microstructure } from './microstructure';
import { mna } from './mna';
import { sbeso } from './sbeso';
import { semdot } from './semdot';
import { sera } from './sera';
import { simp } from './simp';
import { twoScale } from './two-scale';

/** A study that names no method gets the first of these that supports it. */
export const METHODS: readonly Method[] = [
  simp,
  beso,
  eto,
  semdot,
  sera,
  erm,
  eso,
  sbeso,
  binaryDescent,
  ggp,
  mna,
  igaBeso,
  dmlpg,
  microstructure,
  twoScale,
];

export interface MethodDescription {
  readonly id: string;
  readonly title: string;
  readonly citation: string;
  readonly description: string;
  readonly supports: readonly string[];
  /** A JSON Schema with defaults and descriptions. */
  readonly parameters: Record<string, unknown>;
}

export function listMethods(): MethodDescription[] {
  return METHODS.map(({ id, title, citation, description, supports, parameters }) => ({
    id,
    title,
    citation,
    description,
    supports,
    parameters: z.toJSONSchema(parameters, { io: 'input' }),
  }));
}

function methodNamed(name: string): Method {
  const method = METHODS.find(({ id }) => id === name);
  if (method) return method;
  const ids = METHODS.map(({ id }) => id);
  const nearest = likelyName(name, ids);
  const hint = nearest ? ` Did you mean "${nearest}"?` : '';
  throw new InputError(
    'unknown-method',
    `There is no method "${name}".${hint} The methods are: ${ids.join(', ')}.`,
  );
}

const lacking = (method: Method, features: readonly string[]): string[] =>
  features.filter((feature) => !method.supports.includes(feature));

function parametersOf(method: Method, study: Study): Record<string, unknown> {
  const { name: _, ...given } = study.method ?? {};
  return validate(method.parameters, given, ['method']);
}

/** Refuses a misspelt method or parameter without waiting for the part to be read. */
export function checkMethodSettings(study: Study): void {
  const name = study.method?.name;
  if (name !== undefined) parametersOf(methodNamed(name), study);
}

/** The ids of the methods that support all that a study asks. */
export const methodsFor = (study: Study, model: Parameters<typeof featuresOf>[1]): string[] =>
  METHODS.filter((method) => lacking(method, featuresOf(study, model)).length === 0).map(
    ({ id }) => id,
  );

/** The study's method, or the default for its goal. Refuses one that cannot serve it. */
export function chooseMethod(study: Study, model: Parameters<typeof featuresOf>[1]): Method {
  const features = featuresOf(study, model);
  const nearest = METHODS.reduce((best, method) =>
    lacking(method, features).length < lacking(best, features).length ? method : best,
  );
  const method = study.method?.name === undefined ? nearest : methodNamed(study.method.name);
  const missing = lacking(method, features);
  if (missing.length === 0) {
    method.check?.(study);
    return method;
  }
  if (missing.includes('3D')) {
    throw new InputError(
      'unsupported-combination',
      `The method "${method.id}" is for 2D studies. Set "mesh.formulation", or use the method "${nearest.id}".`,
    );
  }
  const stillMissing = lacking(nearest, features);
  const remedy =
    stillMissing.length === 0
      ? `Use the method "${nearest.id}", which does.`
      : `No method supports all that this study asks; the nearest is "${nearest.id}", without ${stillMissing.join(' and ')}.`;
  throw new InputError(
    'unsupported-combination',
    `The method "${method.id}" does not support ${missing.join(' or ')}. ${remedy}`,
  );
}

export function composeMethod(setup: MethodSetup): { method: Method; composition: Composition } {
  const method = chooseMethod(setup.study, setup.model);
  return { method, composition: method.compose(setup, parametersOf(method, setup.study)) };
}
