import { effect } from '@preact/signals';
import { get, set } from 'idb-keyval';
import { refusalOf } from '../input-error.js';
import { parseJson } from '../text/json.js';
import { readProject, writeProject } from './project.js';
import { Studio } from './studio.js';

const [WORK, SOURCE] = ['robotzero-sim work', 'robotzero-sim source'];

/** Puts back the work from before a reload, and keeps each change from now on. */
export async function keepInBrowser(studio: Studio): Promise<void> {
  const warn = () =>
    studio.say('caution', 'This browser is not keeping your work, so save the project before you close the page.');
  try {
    const [work, source] = await Promise.all([get(WORK), get(SOURCE)]);
    const refusal =
      work && refusalOf(() => studio.restore(readProject(parseJson(work.project)), work.tab, work.tuned, source));
    // Such work is a newer studio's, and must still be there for that one.
    if (refusal)
      return studio.say(
        'caution',
        `The work that this browser kept cannot be opened, and is left as it is. ${refusal}`,
      );
  } catch {
    return warn();
  }
  effect(() => {
    const tuning = studio.currentTuning.value;
    const work = {
      project: writeProject(studio.project.value, 0),
      tab: studio.tab.value,
      tuned: tuning && { result: tuning.result, before: tuning.before },
    };
    set(WORK, work).catch(warn);
  });
  effect(() => void set(SOURCE, studio.source.value).catch(warn));
}
