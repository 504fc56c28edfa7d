# Robust design under tolerances: the stiffest mount that isolates a machine, whatever its load, and however
# the spring comes out. The transmissibility is the share of a vibration of frequency w that gets through.
var k in [500, 20000];   # Spring, N/m, within 10%.
var c in [10, 500];      # Damper, N s/m.

maximize stiffness: k;

subject to resonance {w in [0, 60], mass in [8, 12], s in [0.9, 1.1]}:
  ((s*k)^2 + (c*w)^2) / ((s*k - mass*w^2)^2 + (c*w)^2) <= 3^2;
subject to isolation {w in [60, 200], mass in [8, 12], s in [0.9, 1.1]}:
  ((s*k)^2 + (c*w)^2) / ((s*k - mass*w^2)^2 + (c*w)^2) <= 0.25^2;
