// The public API, as TypeDoc reads it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  Application,
  makeRecursiveVisitor,
  ReflectionKind,
  ReflectionType,
  TSConfigReader,
} from "typedoc";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const subpaths = Object.entries(manifest.exports)
  .map(([subpath, target]) => ({ name: subpath.slice(2), entry: target["robot-tools-source"] }))
  .filter(({ entry }) => entry);

export const packageName = manifest.name;

/** A declaration's signatures, or itself if it has none. An accessor counts by its getter. */
export const formsOf = (item) => item.signatures ?? [item.getSignature ?? item];

const isConstructor = (member) => member.kindOf(ReflectionKind.Constructor);

/** A declaration's members, with the constructor first. */
export const membersOf = (item) =>
  (item.children ?? []).toSorted((a, b) => isConstructor(b) - isConstructor(a));

/** TypeDoc prints a type without the dots of a rest parameter, and a method in it as `any`. */
function mendPrinting(project) {
  for (const each of Object.values(project.reflections)) {
    if (each.name === "__namedParameters") each.name = "options";
    if (each.flags.isRest) each.name = "..." + each.name;
    if (each.signatures && each.parent.kindOf(ReflectionKind.TypeLiteral))
      each.type = new ReflectionType(each);
  }
}

/** The named types in the signatures of a declaration and its members. What it extends is not one. */
export function typesUsedBy(item, members = membersOf(item)) {
  const found = new Set();
  const visitor = makeRecursiveVisitor({
    reference: ({ reflection }) =>
      reflection?.parent?.kindOf(ReflectionKind.Module) && found.add(reflection),
    reflection: ({ declaration }) => visit(declaration),
  });
  const visited = new Set();
  function visit(part) {
    if (visited.has(part)) return;
    visited.add(part);
    for (const form of formsOf(part)) {
      form.type?.visit(visitor);
      for (const { type } of [...(form.parameters ?? []), ...(form.typeParameters ?? [])])
        type?.visit(visitor);
    }
    (part === item ? members : membersOf(part)).forEach(visit);
  }
  visit(item);
  found.delete(item);
  return [...found];
}

/** For each subpath its `name`, its `exported` declarations, and the `unexported` types that any use. */
export async function readApi() {
  const app = await Application.bootstrapWithPlugins(
    {
      entryPoints: subpaths.map(({ entry }) => join(root, entry).replaceAll("\\", "/")),
      tsconfig: fileURLToPath(new URL("tsconfig.json", import.meta.url)),
      plugin: ["typedoc-plugin-missing-exports"],
      placeInternalsInOwningModule: true,
      externalPattern: ["**/node_modules/**", `${root.replaceAll("\\", "/")}types/**`],
      excludeExternals: true,
      excludeInternal: true,
      excludePrivate: true,
      excludeProtected: true,
      skipErrorChecking: true,
      disableGit: true,
      sourceLinkTemplate: "{path}",
      basePath: root,
      readme: "none",
      sort: ["source-order"],
      logLevel: "Error",
    },
    [new TSConfigReader()],
  );
  const exported = new Set();
  // The plugin adds what is not exported at this event, with a priority of 1e9.
  app.converter.on(
    "resolveBegin",
    ({ project }) =>
      project.children.flatMap((each) => each.children).forEach((item) => exported.add(item)),
    2e9,
  );
  const project = await app.convert();
  if (!project || app.logger.hasErrors()) throw new Error("TypeDoc could not read the sources.");

  const shown = new Set(exported);
  for (const item of shown) for (const type of typesUsedBy(item)) shown.add(type);
  mendPrinting(project);
  const sorted = [...shown].sort((a, b) => a.name.localeCompare(b.name, "en"));
  const entryOf = ({ parent }) => "./" + parent.sources[0].fileName;
  const homeOf = (item) =>
    subpaths.find(({ name }) => item.sources[0].fileName.startsWith(`modules/${name}/`))?.entry ??
    entryOf(item);
  return subpaths.map(({ name, entry }) => ({
    name,
    exported: sorted.filter((item) => exported.has(item) && entryOf(item) === entry),
    unexported: sorted.filter((item) => !exported.has(item) && homeOf(item) === entry),
  }));
}

/**
 * Where a comment is missing. A constructor, an enum's member and a field of a `type` have that of
 * their owner, and a member without a source comes from a mapped type.
 */
export function undocumented(libraries) {
  const exempt = [ReflectionKind.Constructor, ReflectionKind.EnumMember, ReflectionKind.Reference];
  const hasComment = (item) =>
    [item, ...formsOf(item)].some(
      (form) => form.comment?.summary.length || form.comment?.getTag("@deprecated"),
    );
  const places = libraries
    .flatMap(({ exported, unexported }) => [...exported, ...unexported])
    .flatMap((item) =>
      item.kindOf(ReflectionKind.TypeAlias) ? [item] : [item, ...membersOf(item)],
    )
    .filter((item) => item.sources && !item.kindOf(exempt) && !hasComment(item))
    .map(({ name, sources: [{ fileName, line }] }) => `${fileName}:${line}: ${name}`);
  return [...new Set(places)];
}
