// Scanning, and the objects and promises of a central. It builds on ble.js.
/* global host */
/* eslint-disable @typescript-eslint/no-this-alias -- ES5 has no arrow functions. */

var nordic = host.ble.nordic;
var copy = host.ble.copy;
var pick = host.ble.pick;
var toBuffer = E.toArrayBuffer;
var startTimer = setTimeout;
var stopTimer = clearTimeout;
var scanListener;
var links = [];
var subscribed = [{}, {}];
var signalListeners = [];
// The host frees the slot before a pass, so a new task can start before the last one's event runs.
var tasks = [];
// What the firmware has locked and never unlocks, so that it stays in memory with all that it holds.
var locked = [];

function lock(object) {
  if (locked.indexOf(object) < 0) locked.push(object);
}

function settle(ended, outcome) {
  if (!ended) return;
  var value = outcome[1] === null ? undefined : outcome[1];
  if (outcome[0]) ended.resolve(ended.convert ? ended.convert(value) : value);
  else ended.reject(value);
}

function startTask(name, args, convert) {
  var outcome = host.call("ble." + name, args);
  var promise = new Promise(function (resolve, reject) {
    tasks.push({ resolve: resolve, reject: reject, convert: convert });
  });
  if (outcome) settle(tasks.pop(), outcome);
  return promise;
}

// The objects of a central

function Device() {}
function Server() {}
function Service() {}
function Characteristic() {}

Object.defineProperty(Device.prototype, "gatt", {
  get: function () {
    // Espruino hides a name that starts with this byte.
    if (!this["\xFFgatt"]) {
      var gatt = copy(new Server(), { device: this, connected: false });
      Object.defineProperty(this, "\xFFgatt", { value: gatt });
    }
    return this["\xFFgatt"];
  },
});

// An ESP32 has one link, whichever object a call goes through.
function linkOf(gatt) {
  if (!nordic) return links[0] ? 0 : null;
  return gatt.handle === undefined ? null : gatt.handle;
}

// A search for one UUID gives one object, and a search that finds nothing gives undefined.
function search(name, args, Type, owner) {
  return startTask(name, args, function (found) {
    for (var i = 0; i < found.length; i++) found[i] = copy(copy(new Type(), owner), found[i]);
    return found.length && !args[1].length ? found : found[0];
  });
}

function findServices(gatt, uuids) {
  return search("services", [linkOf(gatt), uuids], Service, { device: gatt.device });
}

function findCharacteristics(service, uuids) {
  lock(service.device);
  var args = [linkOf(service.device.gatt), uuids, service.start_handle];
  return search("characteristics", args, Characteristic, nordic ? { service: service } : {});
}

function characteristicArguments(characteristic) {
  if (!nordic) return [linkOf(), pick(characteristic, ["handle_value", "handle_cccd"])];
  var target = pick(characteristic, ["handle_value", "handle_cccd", "properties"]);
  lock(characteristic.service);
  return [linkOf(characteristic.service.device.gatt), target];
}

function setValue(characteristic, bytes) {
  characteristic.value = new DataView(toBuffer(bytes));
  return characteristic.value;
}

copy(Server.prototype, {
  connect: function (options) {
    var gatt = this;
    if (typeof gatt.device.id !== "string" || !host.call("ble.isAddress", [gatt.device.id])) {
      throw new TypeError("Expecting device with a mac address of the form aa:bb:cc:dd:ee:ff");
    }
    if (gatt.connected) return Promise.resolve(gatt);
    var args = [gatt.device.id, pick(options, ["minInterval", "maxInterval"])];
    host.ble.readSettings(1);
    return startTask("connect", args, function (handle) {
      links[handle] = copy(gatt, { connected: true, handle: handle });
      return gatt;
    });
  },
  disconnect: function () {
    var gatt = this;
    if (nordic && gatt.handle === undefined) {
      var cancelled = host.call("ble.cancelConnect");
      settle(tasks.pop(), cancelled);
      return Promise.resolve(gatt);
    }
    host.ble.readSettings(1);
    return startTask("disconnect", [linkOf(gatt)], function () {
      return gatt;
    });
  },
  getPrimaryService: function (uuid) {
    return findServices(this, [uuid === undefined ? null : uuid]);
  },
  getPrimaryServices: function () {
    return findServices(this, []);
  },
  setRSSIHandler: function (listener) {
    if (!nordic) return host.send("ble.signal", ["gatt.setRSSIHandler"]);
    var wanted = typeof listener === "function";
    host.call("ble.reportSignal", [linkOf(this), wanted]);
    signalListeners[this.handle] = wanted && host.ble.queued(listener);
  },
});

copy(Service.prototype, {
  getCharacteristic: function (uuid) {
    return findCharacteristics(this, [uuid === undefined ? null : uuid]);
  },
  getCharacteristics: function () {
    return findCharacteristics(this, []);
  },
});

copy(Characteristic.prototype, {
  writeValue: function (data) {
    if (data === undefined) return undefined;
    return startTask("write", characteristicArguments(this).concat([host.bytes(data)]));
  },
  readValue: function () {
    var characteristic = this;
    return startTask("read", characteristicArguments(this), function (bytes) {
      return setValue(characteristic, bytes);
    });
  },
  startNotifications: function () {
    var characteristic = this;
    var args = characteristicArguments(this);
    subscribed[args[0] || 0][this.handle_value] = this;
    return startTask("subscribe", args, function (descriptor) {
      if (descriptor) characteristic.handle_cccd = descriptor;
    });
  },
});

// Scanning

function makeDevice(fields) {
  var device = copy(new Device(), fields);
  device.data = toBuffer(fields.data);
  if (fields.manufacturerData !== undefined) {
    device.manufacturerData = toBuffer(fields.manufacturerData);
  }
  if (fields.services) device.services = fields.services.slice();
  if (fields.serviceData) {
    device.serviceData = {};
    for (var uuid in fields.serviceData) {
      device.serviceData[uuid] = toBuffer(fields.serviceData[uuid]);
    }
  }
  return device;
}

function describeFilters(filters) {
  if (!Array.isArray(filters)) {
    throw new TypeError("requestDevice expecting an array of filters, got " + typeof filters);
  }
  return filters.map(function (filter) {
    var described = pick(filter, ["services", "name", "namePrefix", "id"]);
    if (filter.serviceData) described.serviceData = Object.keys(filter.serviceData);
    if (filter.manufacturerData) described.manufacturerData = Object.keys(filter.manufacturerData);
    return described;
  });
}

function stopScan() {
  scanListener = undefined;
  host.ble.readSettings(1);
  host.call("ble.stopScan");
}

// With no listener the host collects the devices, for findDevices.
function startScan(listener, options) {
  host.ble.expectObject(options);
  var described = pick(options, ["active", "window", "interval"]);
  if (options && options.filters) described.filters = describeFilters(options.filters);
  // Reports that are on the event list reach their listener even if the scan has stopped since.
  scanListener = listener && host.ble.queued(listener);
  host.ble.readSettings(1);
  host.call("ble.scan", [described, !listener]);
}

copy(global.NRF, {
  setScan: function (listener, options) {
    if (typeof listener === "function") startScan(listener, options);
    else stopScan();
  },
  filterDevices: function (devices, filters) {
    var described = describeFilters(filters);
    return devices.filter(function (device) {
      var fields = pick(device, ["id", "name", "services", "manufacturer"]);
      fields.serviceData = host.ble.describePacket(device.serviceData);
      return host.call("ble.matches", [fields, described]);
    });
  },
  findDevices: function (callback, options) {
    if (typeof callback !== "function") {
      throw new Error("Expecting function for first argument, got " + typeof callback);
    }
    if (typeof options === "number") options = { timeout: options };
    var timeout = options && options.timeout !== undefined ? options.timeout : 2000;
    if (!(timeout >= 10)) throw new Error("Invalid timeout");
    startScan(undefined, options);
    startTimer(function () {
      stopScan();
      callback(host.call("ble.takeDevices").map(makeDevice));
    }, timeout);
  },
  requestDevice: function (options) {
    describeFilters(options && options.filters);
    var promise = startTask("requestDevice", []);
    function end(outcome) {
      if (!host.call("ble.endRequest")) return;
      settle(tasks.pop(), outcome);
      stopScan();
    }
    var timeout = options.timeout > 0 ? options.timeout : 2000;
    var timer = startTimer(function () {
      end([false, "No device found matching filters"]);
    }, timeout);
    startScan(function (device) {
      stopTimer(timer);
      end([true, device]);
    }, options);
    return promise;
  },
  connect: function (id, options) {
    return copy(new Device(), { id: id }).gatt.connect(options);
  },
});

if (nordic) {
  Characteristic.prototype.stopNotifications = function () {
    var args = characteristicArguments(this);
    delete subscribed[args[0] || 0][this.handle_value];
    host.call("ble.unsubscribe", args);
  };
}

global.BluetoothDevice = Device;
global.BluetoothRemoteGATTServer = Server;
global.BluetoothRemoteGATTService = Service;
global.BluetoothRemoteGATTCharacteristic = Characteristic;

host.on("ble.settle", function (outcome) {
  settle(tasks.shift(), outcome);
});
host.on("ble.report", function (fields) {
  if (scanListener) scanListener(makeDevice(fields));
});
host.on("ble.notified", function (link, handle, bytes) {
  var characteristic = subscribed[link][handle];
  if (!characteristic) return;
  setValue(characteristic, bytes);
  host.fire(characteristic, "characteristicvaluechanged", { target: characteristic });
});
host.on("ble.mtu", function (link, mtu) {
  if (links[link]) links[link].device.emit("mtu", mtu);
});
host.on("ble.signalReport", function (link, dBm) {
  if (!links[link] || !signalListeners[link]) return;
  links[link].device.rssi = dBm;
  signalListeners[link](dBm);
});
host.on("ble.closed", function (link, reason) {
  var outcome = host.call("ble.taskAtClose");
  if (outcome) settle(tasks.pop(), outcome);
  var gatt = links[link];
  links[link] = undefined;
  subscribed[link] = {};
  if (!gatt) return;
  gatt.connected = false;
  delete gatt.handle;
  gatt.device.emit("gattserverdisconnected", reason);
});
