// The commands that talk to a board on a port. Their tests mostly wait, and mocha runs a worker's
// files one after another, so they are loaded as one. The longest come first. Each also runs alone.
import "./interpreter.ts";
import "./files.ts";
import "./failures.ts";
import "../flash/flash.ts";
import "./console.ts";
import "./pairing.ts";
