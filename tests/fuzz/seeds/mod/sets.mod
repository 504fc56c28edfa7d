set A ordered := 1..5 by 2; set B circular := {'a', "b"}; set P within A cross B := {i in A, j in B: i > 1};
set N {i in A} := setof {(i, j) in P} j union {} diff {'a'} symdiff B inter B;
param p {i in A} integer >= 0 := if i = first(A) then 1 else p[prev(i)] + ord(i) mod 2 div 1;
param s symbolic in B default 'a' & ''; check {i in A}: exists {j in B} (i, j) not in P or forall {B} A within A;
var x {P} in 0..3; minimize f: sum {(i, j) in P} p[i]*x[i, j] + prod {i in A} round(i/3, 1) + card(N[3]);
