var x >= 0, <= 1.5e1; var k integer in [−1, 3] := 2; var b "name:b%41" binary; var d = x/3 - k;
maximize f: -x^2*exp(d) + min(x, k, 2)**0.5 + abs(b·x) less 1; /* c */
s.t. c: 1 <= log(x) + d <= Infinity; e: x = 2*k; # c
