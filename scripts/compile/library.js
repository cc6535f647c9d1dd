// The hub's library as the compiler leaves it, so that no build has to compile it.
export async function make() {
  const { precompileLibrary } = await import("../../dist/tools/compiler/precompile.js");
  const { showProgressOn, withProgress } = await import("../../dist/tools/support/progress.js");
  showProgressOn(process.stderr);
  await withProgress("Compiling the library", (update) =>
    precompileLibrary((done, count) => update(`Compiling the library, file ${done} of ${count}`)),
  );
}
