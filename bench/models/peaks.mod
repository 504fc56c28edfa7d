# The least level above a function of five indices with many equal peaks: the time goes into the proof.
var level in [0, 9];
minimize f: level;
subject to above {s in [0, 10], t in [0, 10], u in [0, 10], v in [0, 10], w in [0, 10]}:
  sin(s)*cos(s) + sin(t)*cos(t) + sin(u)*cos(u) + sin(v)*cos(v) + sin(w)*cos(w) <= level;
