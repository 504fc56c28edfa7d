param n default 2; set S default {}; minimize f; node a: net_out = 1; node b; c {if n}: to_come <= 1;
arc y >= 0, from a, to b 2, obj f 1; var x {1..n} coeff c 1;
for {i in 1..n} { let S := S union {i}; if i > 1 then fix x[i] := i; else unfix x; }
let {i in S} x[i] := n; drop a; restore a; objective f; option solver infimum;
solve; display x; data; param n := 3; end;
