interface Module {
  exports: unknown;
}

/** What a `require` of a CommonJS file calls. It runs the file's `body` the first time. */
export function commonJs(body: (module: Module, exports: unknown) => void): () => unknown {
  let module: Module | undefined;
  return () => {
    if (!module) {
      module = { exports: {} };
      body.call(module.exports, module, module.exports);
    }
    return module.exports;
  };
}
