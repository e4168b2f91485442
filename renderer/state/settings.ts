/** The user's preferences. The service keeps them between visits. */
import { create } from 'zustand';
import * as z from 'zod';

export const settingsSchema = z.object({
  theme: z
    .enum(['light', 'dark'])
    .catch(() => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light')),
  units: z.enum(['mm', 'inch']).catch('mm'),
  orthographic: z.boolean().catch(false),
  snap: z.boolean().catch(true),
  /** The sizes that panes were dragged to, in pixels. */
  panes: z.record(z.string(), z.number()).catch({}),
});
export type Settings = z.infer<typeof settingsSchema>;

export const useSettings = create<Settings>(() => settingsSchema.parse({}));
