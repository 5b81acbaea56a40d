/** The measurements that the manual quotes. They are for a checkout, and are not part of the installed command. */
import { runProgram } from '../io/program.js';

await runProgram('npm run', 'Measure the simulator.', {
  bench: () => import('./bench.js'),
  courses: () => import('./courses.js'),
  pictures: () => import('./pictures.js'),
  searches: () => import('./searches.js'),
  remedies: () => import('./remedies.js'),
  parity: () => import('./parity.js'),
  outcomes: () => import('./outcomes.js'),
  learning: () => import('./learning.js'),
  causes: () => import('./causes.js'),
  fits: () => import('./fits.js'),
  motors: () => import('./motors.js'),
  agreement: () => import('./agreement.js'),
});
