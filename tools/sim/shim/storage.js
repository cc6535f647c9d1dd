// require("Storage"). The files live on the host, so they outlast the interpreter.

function read(name, offset, length) {
  var content = host.call("storage.read", [name + ""]);
  if (content === null) return;
  return length > 0 ? content.substr(offset | 0, length) : content.slice(offset | 0);
}

function write(name, data, offset, size) {
  if (typeof data === "object" && data && data.length === undefined && !data.byteLength) {
    return write(name, JSON.stringify(data));
  }
  host.call("storage.write", [name + "", host.bytes(data), offset | 0, size | 0]);
  return true;
}

function open(name, mode) {
  var file = host.call("file.open", [name + "", mode + ""]);
  function ask(action, argument) {
    var answer = host.call("file." + action, [file, argument]);
    file = answer.file;
    return answer.value;
  }
  return {
    read: function (length) {
      return ask("read", length | 0);
    },
    readLine: function () {
      return ask("read", -1);
    },
    getLength: function () {
      return ask("length", 0);
    },
    write: function (data) {
      try {
        ask("write", String(data));
      } catch (error) {
        // The firmware refuses every write after one that failed.
        file.mode = "";
        throw error;
      }
    },
    erase: function () {
      ask("erase", 0);
    },
  };
}

host.modules.Storage = {
  read: read,
  write: write,
  open: open,
  readJSON: function (name, noExceptions) {
    var content = read(name);
    try {
      if (content !== undefined) return JSON.parse(content);
    } catch (error) {
      if (!noExceptions) throw error;
    }
  },
  readArrayBuffer: function (name) {
    var content = read(name);
    if (content !== undefined) return E.toUint8Array(content).buffer;
  },
  writeJSON: function (name, value) {
    return write(name, JSON.stringify(value));
  },
  erase: function (name) {
    host.call("storage.erase", [name + ""]);
  },
  eraseAll: function () {
    host.call("storage.eraseAll");
  },
  list: function (pattern, filter) {
    var onlyOpened = filter && filter.sf !== undefined ? !!filter.sf : null;
    return host.call("storage.list", [onlyOpened]).filter(function (name) {
      return !pattern || !!name.match(pattern);
    });
  },
  getFree: function () {
    return host.call("storage.stats").freeBytes;
  },
  getStats: function () {
    return host.call("storage.stats");
  },
  compact: function () {
    host.call("storage.compact");
  },
};
