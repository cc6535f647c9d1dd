// NRF and Bluetooth as a program sees them. This side holds the objects, callbacks and promises;
// what the firmware does with them is decided on the host. ble-central.js adds the other role.
/* global host */

var nordic = host.board.indexOf("ESP32") !== 0;
var toBuffer = E.toArrayBuffer;
var serviceCallbacks = {};
var definedServices;

function copy(target, fields) {
  for (var key in fields) target[key] = fields[key];
  return target;
}

function pick(options, keys) {
  var picked = {};
  for (var i = 0; options && i < keys.length; i++) {
    if (options[keys[i]] !== undefined) picked[keys[i]] = options[keys[i]];
  }
  return picked;
}

function isPlainObject(value) {
  if (typeof value !== "object" || value === null) return false;
  return !Array.isArray(value) && value.byteLength === undefined;
}

function expectObject(value) {
  if (value !== undefined && !isPlainObject(value)) {
    throw new TypeError("Expecting Object or undefined, got " + typeof value);
  }
}

/** Gives a function that puts a call of `listener` on the interpreter's event list. */
function queued(listener) {
  var emitter = {};
  emitter.on("call", listener);
  return function (argument) {
    emitter.emit("call", argument);
  };
}

function describePacket(data) {
  if (data !== undefined && !isPlainObject(data)) return host.bytes(data);
  var entries = {};
  for (var uuid in data || {}) {
    entries[uuid] = data[uuid] === undefined ? null : host.bytes(data[uuid]);
  }
  return entries;
}

function describeAdvertising(options) {
  expectObject(options);
  var described = copy({}, options || {});
  for (var key in options || {}) {
    if (options[key] === undefined) delete described[key];
    else if (key === "name" || key === "manufacturerData") {
      described[key] = host.bytes(options[key]);
    }
  }
  return described;
}

function isPacket(item) {
  return item === undefined || typeof item === "object";
}

function describeServices(services) {
  expectObject(services);
  var table = {};
  for (var service in services || {}) {
    table[service] = {};
    for (var uuid in services[service]) {
      var given = services[service][uuid];
      var fields = pick(given, ["readable", "writable", "notify", "indicate", "broadcast"]);
      for (var key in given) {
        if (given[key] === undefined) continue;
        if (key === "value") fields.value = host.bytes(given.value);
        else if (key === "maxLen" || key === "description") fields[key] = given[key];
        else if (typeof given[key] === "function") {
          fields[key] = service + "/" + uuid + "/" + key;
          serviceCallbacks[fields[key]] = given[key];
        }
      }
      table[service][uuid] = fields;
    }
  }
  return table;
}

// An ESP32 looks up in its flash memory whether Bluetooth is on, this many times for each call.
var SETTINGS_READS = { isConnected: 1, dropCentral: 1, wake: 2, sleep: 3 };

function readSettings(count) {
  if (!nordic && count) host.send("flash.readSettings", [count]);
}

function command(name, argument) {
  return function () {
    readSettings(SETTINGS_READS[name]);
    var answer = host.call("ble." + name, argument ? [argument] : []);
    return answer === null ? undefined : answer;
  };
}

var nrf = {
  disconnect: command("dropCentral"),
  sleep: command("sleep"),
  wake: command("wake"),
  getAddress: command("address"),
  setTxPower: command("signal", "setTxPower"),
  setRSSIHandler: command("signal", "setRSSIHandler"),
  restart: function (callback) {
    if (host.call("ble.restart", []) && typeof callback === "function") callback();
  },
  setAdvertising: function (data, options) {
    if (!isPacket(data)) throw new TypeError("Expecting Array or Object, got " + typeof data);
    var nested = Array.isArray(data) && data.some(isPacket);
    var packets = nested ? data : data === undefined ? [] : [data];
    readSettings(5);
    host.call("ble.advertise", [packets.map(describePacket), describeAdvertising(options)]);
  },
  getAdvertisingData: function (data, options) {
    if (data !== undefined && !isPlainObject(data)) return data;
    var args = [describePacket(data), describeAdvertising(options)];
    return toBuffer(host.call("ble.advertisingData", args));
  },
  setScanResponse: function (data) {
    host.call("ble.scanResponse", [data === undefined ? null : host.bytes(data)]);
  },
  setServices: function (services, options) {
    expectObject(options);
    definedServices = nordic && services;
    host.call("ble.setServices", [describeServices(services), options || {}, !!services]);
  },
  updateServices: function (services) {
    host.call("ble.updateServices", [describeServices(services)]);
  },
};

if (nordic) {
  nrf.getSecurityStatus = command("securityStatus");
  nrf.setConnectionInterval = function (interval) {
    var ms = isPlainObject(interval) ? interval.maxInterval : interval;
    host.call("ble.connectionInterval", [typeof ms === "number" ? Math.round(ms * 1000) : null]);
  };
}

global.NRF = nrf;
global.Bluetooth = host.stream("Bluetooth", function (name, args) {
  readSettings(args[0].length);
  // Only on nRF52 can a write wait for room.
  if (nordic) host.call(name, args);
  else host.send(name, args);
});
global.Bluetooth.isConnected = command("isConnected");

host.ble = {
  nordic: nordic,
  copy: copy,
  pick: pick,
  expectObject: expectObject,
  describePacket: describePacket,
  queued: queued,
  readSettings: readSettings,
};

host.on("ble.emit", function (event, argument) {
  nrf.emit(event, argument);
});
// An nRF52 keeps the program's own definition, and reads it when its stack restarts.
host.on("ble.readValuesAgain", function () {
  if (definedServices) nrf.updateServices(definedServices);
});
host.on("ble.throw", function (message) {
  throw new Error(message);
});
host.on("ble.written", function (key, bytes) {
  queued(serviceCallbacks[key])({ data: toBuffer(bytes) });
});
host.on("ble.readRequest", function (key) {
  var value;
  try {
    value = serviceCallbacks[key]();
  } catch (error) {
    host.uncaught(error);
  }
  host.send("ble.readAnswer", [value === undefined ? "" : host.bytes(value)]);
});
