/** Turns .ino files into one C++ file as the Arduino IDE does: with Arduino.h, and a prototype for each function. */
import fs from 'node:fs';

const DEFINITION = /^[ \t]*((?:[\w:<>]+[ \t*&\r\n]+)+\w+[ \t]*\([^(){};=]*\))\s*\{/gm;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'|^[ \t]*#(?:.*\\\r?\n)*.*/gm;

/** @type {(number: number, name: string) => string} */
const lineMark = (number, name) => `#line ${number} ${JSON.stringify(name)}\n`;
const files = process.argv
  .slice(2)
  .map((name) => ({ name, text: fs.readFileSync(name, 'latin1').replace(/^\xef\xbb\xbf/, '') }));

const functions = files.flatMap((file) => {
  const code = file.text.replace(COMMENTS_AND_STRINGS, (match) => match.replace(/[^\n]/g, ' '));
  /** @param {number} index */
  const isTopLevel = (index) => code.slice(0, index).split('{').length === code.slice(0, index).split('}').length;
  return [...code.matchAll(DEFINITION)]
    .filter(
      ({ 1: head, index }) =>
        isTopLevel(index) && !/template|::\w+\s*\(/.test(head) && !/template[^;}]*$/.test(code.slice(0, index)),
    )
    .map(({ 1: head, index }) => ({ file, index, head, name: /(\w+)\s*\(/.exec(head)?.[1], code }));
});

// Only a function that is used before it is defined gets one, since its parameters' types may be declared late.
const early = functions.filter(({ name, file, index }) =>
  functions.some(
    (other) =>
      files.indexOf(other.file) <= files.indexOf(file) &&
      new RegExp(`\\b${name}\\b`).test(other.file === file ? other.code.slice(0, index) : other.code),
  ),
);
const parts = files.map((file) => {
  if (file !== functions[0]?.file) return lineMark(1, file.name) + file.text;
  const [before, after] = [file.text.slice(0, functions[0].index), file.text.slice(functions[0].index)];
  const prototypes = early.map(({ head }) => `${head};\n`).join('');
  return lineMark(1, file.name) + before + prototypes + lineMark(before.split('\n').length, file.name) + after;
});
process.stdout.write(Buffer.from(['#include <Arduino.h>', ...parts, ''].join('\n'), 'latin1'));
