import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import * as z from 'zod';
import { InputError, quoted, suggestion } from '../input-error.js';
import { lineNumberAt } from './encoding.js';

const DEEPEST_NESTING = 20;

/** JSON as people edit it: comments and trailing commas are fine, a key given twice is not. */
export function parseJson(text: string): unknown {
  if (text.trim() === '') throw new InputError('the file is empty.');
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError('the JSON is nested too deeply.');
  }
  if (errors.length > 0 || !tree) {
    const [{ error, offset }] = errors;
    const problem = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    throw new InputError(
      `line ${lineNumberAt(text, offset)}: not valid JSON (${problem}) at ${quoted(text.slice(offset, offset + 20))}.`,
    );
  }
  return valueOf(tree, text, 0);
}

function valueOf(node: Node, text: string, depth: number): unknown {
  const children = node.children ?? [];
  if (depth > DEEPEST_NESTING) throw new InputError('the JSON is nested too deeply.');
  if (node.type === 'array') return children.map((child) => valueOf(child, text, depth + 1));
  if (node.type !== 'object') return node.value;
  const entries = new Map<string, unknown>();
  for (const [key, value] of children.map((property) => property.children ?? [])) {
    if (entries.has(key.value)) {
      throw new InputError(`line ${lineNumberAt(text, key.offset)}: ${quoted(key.value)} is given twice. Keep one.`);
    }
    entries.set(key.value, valueOf(value, text, depth + 1));
  }
  return Object.fromEntries(entries);
}

/** An object that refuses unknown keys, and suggests the one that was meant. */
export function strictObject<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `unknown name ${quoted(issue.keys[0])}.${suggestion(issue.keys[0], Object.keys(shape))}`
        : undefined,
  });
}

/** A file without a version is version 1. */
export function formatVersion(latest: number) {
  return z
    .int()
    .min(1)
    .max(latest, `this release reads up to version ${latest}; the file needs a newer robotzero-sim`)
    .optional();
}

export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  // A newer format explains every other complaint, and a misspelt key explains the missing one.
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path[0] === 'formatVersion') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  const path = z.core.toDotPath(issue.path);
  throw new InputError(`${path && `${path}: `}${issue.message}${/[.?]$/.test(issue.message) ? '' : '.'}`);
}

/** By its name, or by opening as an object after any comments. No other format that is read here starts that way. */
export function isJson(fileName: string, text: string): boolean {
  return (
    /\.json$/i.test(fileName) || /^\s*\{\s*["'}a-z]/i.test(text.slice(0, 20_000).replace(/\/\*[^]*?\*\/|\/\/.*/g, ''))
  );
}
