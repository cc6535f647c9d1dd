// Digital and analog pins, watches and NeoPixels.

/** The GPIO number of a pin, or -1. */
function gpio(pin) {
  // The firmware refuses a whole number that is held as a float. Only its own Pin() can tell.
  if (engine.nativePins && typeof pin === "number" && Pin(pin * 0) === undefined) return -1;
  if (typeof pin === "string") pin = pin[0] === "D" ? parseInt(pin.slice(1), 10) : -1;
  var number = pin === null ? NaN : pin * 1;
  return number >= 0 && number % 1 === 0 ? number : -1;
}
host.gpio = gpio;

var layout = host.call("pin.layout");

// A pin that does not exist throws. Any other write needs no answer, which saves a round trip.
function write(name, args) {
  if (args[0] >= 0 && args[0] < layout.count) host.send(name, args);
  else host.call(name, args);
}

global.digitalWrite = function (pin, value) {
  if (!Array.isArray(pin)) return write("pin.write", [gpio(pin), value ? 1 : 0]);
  for (var index = pin.length - 1; index >= 0; index--, value >>= 1) {
    write("pin.write", [gpio(pin[index]), value & 1]);
  }
};
global.digitalRead = function (pin) {
  if (!Array.isArray(pin)) return host.call("pin.read", [gpio(pin)]);
  return pin.reduce(function (bits, one) {
    return (bits << 1) | host.call("pin.read", [gpio(one)]);
  }, 0);
};
global.pinMode = function (pin, mode, automatic) {
  host.call("pin.mode", [gpio(pin), mode || "auto", !!automatic]);
};
global.getPinMode = function (pin) {
  return host.call("pin.getMode", [gpio(pin)]);
};
global.analogRead = function (pin) {
  var raw = host.call("pin.analogRead", [gpio(pin)]);
  return raw === null ? NaN : raw / 16384;
};
global.analogWrite = function (pin, value, options) {
  // The duty travels in 2^-24ths and the frequency in mHz.
  var args = [gpio(pin), value > 0 ? (value < 1 ? (value * 16777216) | 0 : 16777216) : 0, 0, 0];
  if (options) {
    args[2] = (options.freq * 1000) | 0;
    args[3] = options.forceSoft ? 2 : options.soft ? 1 : 0;
  }
  if (layout.pwmThrows || args[0] === 25 || args[0] === 26) host.call("pin.pwm", args);
  else host.send("pin.pwm", args);
};
global.digitalPulse = function (pin, value, times) {
  var micros = [];
  if (typeof times === "number") times = [times];
  for (var index = 0; index < times.length; index++) {
    micros.push(Math.floor(times[index] * 1000 + 0.5) || 0);
  }
  host.call("pin.pulse", [gpio(pin), value ? 1 : 0, micros]);
};

var HubPin = function (number) {
  this.n = number;
};
HubPin.prototype.valueOf = function () {
  return this.n;
};
HubPin.prototype.toString = function () {
  return "D" + this.n;
};
function addMethods(prototype) {
  prototype.isPin = true;
  prototype.read = function () {
    return !!digitalRead(this);
  };
  prototype.write = function (value) {
    digitalWrite(this, value);
  };
  prototype.set = function () {
    digitalWrite(this, 1);
  };
  prototype.reset = function () {
    digitalWrite(this, 0);
  };
  prototype.toggle = function () {
    return !!host.call("pin.toggle", [gpio(this)]);
  };
  prototype.mode = function (mode) {
    pinMode(this, mode);
  };
  prototype.getMode = function () {
    return getPinMode(this);
  };
  prototype.analog = function () {
    return analogRead(this);
  };
  prototype.pwm = function (value, options) {
    analogWrite(this, value, options);
  };
  prototype.pulse = function (value, times) {
    digitalPulse(this, value, times);
  };
}
addMethods(HubPin.prototype);
if (engine.nativePins) addMethods(Pin.prototype);

var pins = [];
function pinObject(number) {
  if (number < engine.nativePins) return new Pin(number);
  return pins[number] || (pins[number] = new HubPin(number));
}
host.pin = pinObject;
if (!engine.nativePins) {
  global.Pin = function (pin) {
    return pinObject(gpio(pin));
  };
}
for (var number = engine.nativePins; number < layout.numbered; number++) {
  global["D" + number] = pinObject(number);
}
for (number = layout.numbered; number < engine.nativePins; number++) {
  host.define("D" + number, undefined);
}
for (var name in layout.names) global[name] = pinObject(layout.names[name]);

var watches = {};
var EDGES = { rising: 1, falling: -1, both: 0 };

global.setWatch = function (callback, pin, options) {
  if (typeof callback !== "function") throw new Error("Function or String not supplied!");
  if (typeof options !== "object" || !options) options = { repeat: options };
  var edge = typeof options.edge === "string" ? EDGES[options.edge] : options.edge;
  if (edge === undefined && options.edge !== undefined) {
    throw new TypeError("'edge' in setWatch should be 1, -1, 0, 'rising', 'falling' or 'both'");
  }
  if (options.irq) throw new Error("irq=true set, but function is not a native function");
  var debounce = options.debounce === undefined ? null : (options.debounce * 1000) | 0;
  var settings = [edge === undefined ? null : edge, debounce, gpio(options.data)];
  var id = host.call("watch.set", [gpio(pin), !!options.repeat].concat(settings));
  if (id === null) return;
  watches[id] = { cb: callback, pin: pinObject(gpio(pin)), rep: !!options.repeat };
  return id;
};
global.clearWatch = function () {
  var id = arguments[0];
  if (!arguments.length) watches = {};
  else if (id === undefined)
    throw new Error("clearWatch(undefined) not allowed. Use clearWatch() instead");
  else if (!watches[id]) throw new Error("Unknown Watch " + id);
  else delete watches[id];
  host.send("watch.clear", arguments.length ? [id] : []);
};
host.on("edge", function (id, pin, state, micros, lastMicros, data) {
  var watch = watches[id];
  // An earlier callback of this pass may have cleared it, and given its id to another.
  if (!watch || gpio(watch.pin) !== pin) return;
  if (!watch.rep) delete watches[id];
  var lastTime = lastMicros === null ? undefined : host.seconds(lastMicros);
  var event = { state: state, lastTime: lastTime, time: host.seconds(micros), pin: watch.pin };
  if (data !== null) event.data = data;
  watch.cb.call(undefined, event);
});

host.modules.neopixel = {
  write: function (pin, data) {
    host.call("neopixel", [gpio(pin), host.bytes(data)]);
  },
};
