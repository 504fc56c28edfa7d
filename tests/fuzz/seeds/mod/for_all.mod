var x; set Y := interval [0, 1]; var g {y in Reals} = x*y;
subject to c {i in 1..2, y in Y, z in [y, x]: i = 1 or y + z <= x and 0 <= z <= 1}: -1 <= g[z] <= i;
