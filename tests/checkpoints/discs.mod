# The largest disc under a wavy line: the index set moves with the variables.
var a in [-3, 3];  var b in [-2, 2];  var r in [0, 2];
maximize radius: r;
subject to above {u in [-6, 6], v in [-5, 5]: (u - a)^2 + (v - b)^2 <= r^2}: v - 0.2*a*b <= 1 + 0.3*sin(2*u);
subject to below: b - r >= -1;
