// To `import` TypeScript, Node first scans its 9 MB for exports. This way it only runs them.
import typescript = require("typescript");

export = typescript;
