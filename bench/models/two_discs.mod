# Two equal discs between a wavy line and a straight one: the index sets move, and the outer tree is large.
var a {1..2} in [-3, 3];  var b {1..2} in [-2, 2];  var r in [0, 2];
maximize radius: r / 9;
subject to above {k in 1..2, u in [-6, 6], v in [-5, 5]: (u - a[k])^2 + (v - b[k])^2 <= r^2}:
  v - 0.2*a[k]*b[k] <= 1 + 0.3*sin(2*u);
subject to below {k in 1..2}: b[k] - r >= -1;
subject to apart: (a[1] - a[2])^2 + (b[1] - b[2])^2 >= 4*r^2;
subject to ordered: a[1] <= a[2];
