import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

const restrictImports = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });
const hostGlobals = ['process', 'Buffer', 'require', 'console'];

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
  {
    files: ['sim/**'],
    rules: restrictImports(
      { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'The simulator also runs in a browser.' },
      { regex: '/scripts/', message: 'Imports point one way: scripts → sim → src.' },
    ),
  },
);
