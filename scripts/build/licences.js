/** Credit for the packages that a bundle has taken in, found from its modules' paths. */
import fs from 'node:fs';
import path from 'node:path';

/** @param {string[]} modules */
function packagesOf(modules) {
  const folders = modules.flatMap((id) => /^.*node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/.exec(id)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    return { folder, title: `${name} (${license})` };
  });
}

/** @param {string[]} modules */
export const bannerFor = (modules) =>
  `/* robotzero-sim (MIT), with ${packagesOf(modules)
    .map(({ title }) => title)
    .join(', ')}. */`;

/** @param {string[]} modules */
export function licencesOf(modules) {
  return packagesOf(modules)
    .flatMap(({ folder, title }) => [
      `=== ${title} ===`,
      ...fs
        .readdirSync(folder)
        .filter((file) => /^(licen[cs]e|notice)/i.test(file))
        .map((file) => fs.readFileSync(path.join(folder, file), 'utf8')),
    ])
    .join('\n\n');
}
