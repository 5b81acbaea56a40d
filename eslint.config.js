import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const restrictImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const hostGlobals = ['process', 'Buffer', 'require', 'console'];

/** From the bottom up. Each imports only those before it, and the files at the top of sim/, which import none. */
const SIM_LAYERS = [
  ...['text', 'track', 'robot', 'physics', 'board', 'settings', 'run'],
  ...['log', 'replay', 'stability', 'tune', 'fit', 'advice', 'export', 'jobs', 'report', 'studio'],
];

const simFiles = (files, higherLayers) => ({
  files: [files],
  rules: restrictImports(
    { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'The simulator also runs in a browser.' },
    { regex: '/scripts/', message: 'Imports point one way: scripts → sim → src.' },
    ...higherLayers.map((layer) => ({
      regex: `^(\\.\\.?/)+(sim/)?${layer}/`,
      message: `sim/${layer} is a higher layer.`,
    })),
  ),
});

export default tseslint.config(
  { ignores: ['dist'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ['scripts/**/*.js'], rules: { 'no-undef': 'off' } }, // The type checker knows Node's globals.
  {
    files: ['src/**', 'sim/**'],
    rules: {
      'no-restricted-globals': ['error', ...hostGlobals],
      'no-restricted-syntax': [
        'error',
        {
          selector: ":matches(Program, Program > ExportNamedDeclaration) > VariableDeclaration[kind!='const']",
          message: 'No module-level mutable state: many robots run in one process.',
        },
      ],
    },
  },
  {
    files: ['src/**'],
    rules: restrictImports(
      { regex: '^[^.]', message: 'The firmware imports no package.' },
      { regex: '/(sim|scripts)/', message: 'Imports point one way: scripts → sim → src.' },
    ),
  },
  ...SIM_LAYERS.map((layer, index) => simFiles(`sim/${layer}/**`, SIM_LAYERS.slice(index + 1))),
  simFiles('sim/*.ts', SIM_LAYERS),
  simFiles('sim/index.ts', []),
);
