# Design centring: the setting (a, b) of a process that is farthest from failing any of its three limits.
var a in [-3, 6];  var b in [-3, 3];  var r in [0, 3];

maximize radius: r;

subject to curved {u in [-9, 9], v in [-6, 6]: (u - a)^2 + (v - b)^2 <= r^2}: u + v^2 >= 0;
subject to upper  {u in [-9, 9], v in [-6, 6]: (u - a)^2 + (v - b)^2 <= r^2}: u/4 + v <= 0.75;
subject to lower  {u in [-9, 9], v in [-6, 6]: (u - a)^2 + (v - b)^2 <= r^2}: v >= -1;
