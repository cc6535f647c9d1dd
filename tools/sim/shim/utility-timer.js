// require("timer").

var OPTIONS = "type time interval value fn ptr userdata pin pin2 pin3 pin4".split(" ");
var functions = {};

function add(task) {
  for (var key in task) {
    if (OPTIONS.indexOf(key) < 0) throw new Error('Unknown option "' + key + '"');
  }
  var type = (task.type + "").toUpperCase();
  var pins = [];
  if (type === "SET") {
    var given = [task.pin, task.pin2, task.pin3, task.pin4].map(host.gpio).concat([-1]);
    pins = given.slice(0, given.indexOf(-1));
    if (!pins.length) throw new Error("`pin` required for SET timer");
  } else if (type !== "EXEC") throw new Error('Unsupported timer type "' + task.type + '"');
  else if (typeof task.fn !== "function") throw new Error("`ptr` or `fn` required for EXEC timer");
  var id = host.call("task.add", [
    (task.time * 1000) | 0,
    (task.interval * 1000) | 0,
    pins,
    task.value | 0,
  ]);
  if (type === "EXEC") functions[id] = task.fn;
  return id;
}

function list() {
  var tasks = [];
  host.call("task.list").forEach(function (task) {
    if (task.pins) task.pins = task.pins.map(host.pin);
    else task.fn = functions[task.id];
    tasks[task.id] = task;
  });
  return tasks;
}

host.modules.timer = {
  add: add,
  list: list,
  get: function (id) {
    return list()[id];
  },
  remove: function (id) {
    delete functions[id];
    return !!host.call("task.remove", [id | 0]);
  },
};
host.on("task.run", function (id, repeats) {
  var run = functions[id];
  if (!repeats) delete functions[id];
  if (run) run();
});
