// The hub's end of the line to the firmware model. It is the body of function (engine, global).
//
// Every file in this folder runs on both engines, so it is ES5 and relies on no hoisting.
// The host sends a pass of the main loop: [clock in us, name, args, name, args...]. The hub answers
// with [us into the pass, name, args, ...], closed by the pass's length, or left open for a reply.

// The engine knows what each step costs: given the us that the pass has taken, it gives the new sum.
var afterCall = engine.afterCall;
var outbox = [];
var inbox;
var handlers = {};
var start = 0;
var spent = 0;
var nextSync = 0;

function call(name, args) {
  outbox.push((spent = afterCall(spent)), name, args || []);
  var batch = outbox;
  outbox = [];
  var reply = engine.exchange(batch);
  nextSync = (spent = reply[0]) + 100000;
  if (reply.length > 2) throw new Error(reply[2]);
  return reply[1];
}

var host = {
  board: engine.board,
  call: call,
  send: function (name, args) {
    if (outbox.push((spent = afterCall(spent)), name, args || []) > 190) call("sync");
  },
  on: function (name, handler) {
    handlers[name] = handler;
  },
  /** The hub's clock in us. Reading it takes time, so that a busy-wait ends. */
  micros: function () {
    if ((spent = engine.afterReading(spent)) > nextSync) call("sync");
    return start + spent;
  },
  spend: function (micros) {
    spent += micros;
  },
  /** Lets the pass go on by one of the engine's steps. */
  step: function (after) {
    spent = after(spent);
  },
  /** Sets a global. Espruino loses an assignment to a built-in object that was never read. */
  define: function (name, value) {
    if (global[name] !== value) global[name] = value;
  },
  bytes: function (data) {
    return typeof data === "string" ? data : E.toString(data, "");
  },
  /** Runs a pass, all but the promise and event queue, which is the engine's. */
  run: function (pass) {
    // A large number takes a block that a small one does not. As a float, and nowhere else, the
    // clock takes the same at any time, so it never counts as the program's memory.
    start = pass[0] / 1;
    pass[0] = 0;
    inbox = pass;
    spent = 0;
    nextSync = 100000;
    host.cleared = undefined;
    for (var index = 1; index < pass.length; index += 2) {
      spent = engine.afterDispatch(spent, pass[index]);
      try {
        handlers[pass[index]].apply(null, pass[index + 1]);
      } catch (error) {
        host.uncaught(error);
      }
    }
    inbox = undefined;
  },
  /** The memory that messages to and from the host take. Only on the real interpreter. */
  messageBlocks: function () {
    return E.getSizeOf(outbox) + E.getSizeOf(inbox);
  },
  /** What is left to say at the end of a pass. */
  finish: function () {
    var batch = outbox;
    outbox = [];
    batch.push(engine.catchUp(spent));
    return batch;
  },
};
return host;
