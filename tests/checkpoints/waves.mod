# The least level above a function of three indices, with 27 peaks of 3/2: the proof has many boxes.
var level in [0, 5];
minimize f: level;
subject to above {t in [0, 9], u in [0, 9], v in [0, 9]}: sin(t)*cos(t) + sin(u)*cos(u) + sin(v)*cos(v) <= level;
