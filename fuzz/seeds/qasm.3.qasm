OPENQASM 3.0;
include "stdgates.inc";
const uint[4] n = 0b11; const float θ = τ / 8;
qubit[n] q; qubit a; bit[n] c; creg d[2]; bit e;
gate g(t) x, y { rz(-t / 2 ** 2 + sin(π)) x; negctrl @ inv @ U(t, 0, 1) x, y; gphase(t); }
ctrl(2) @ pow(0.5) @ x q[0], q[-1], a; /* a root */
for int i in [0:n - 2] { pow(i - 1) @ ctrl @ g(1e-3 * θ) a, q[i], q[(i + 1) % n]; }
for float t in {0.5, 1} for int _ in [9:-2:0] rx(t) q;
barrier q, a; delay[10ns] a;
c = measure q; measure a -> d[0]; reset a; bit b = measure q[0];
// qipm: QRAM query
if (c != 2 && (!b || d >= "01")) { h a; gphase(1); } else if (c[0] ^ c[1]) e = measure a;
