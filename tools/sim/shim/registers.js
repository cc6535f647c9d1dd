// peek and poke.

function define(bytes, List) {
  global["peek" + 8 * bytes] = function (address, count) {
    var values = host.call("peek", [address | 0, bytes, count > 1 ? count | 0 : 1]);
    return count > 1 ? new List(values) : values[0];
  };
  global["poke" + 8 * bytes] = function (address, data) {
    var values = [];
    if (typeof data === "number" || typeof data === "boolean") values.push(data | 0);
    else for (var index = 0; data && index < data.length; index++) values.push(data[index] | 0);
    host.send("poke", [address | 0, bytes, values]);
  };
}
define(1, Uint8Array);
define(2, Uint16Array);
define(4, Uint32Array);
