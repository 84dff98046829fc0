OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind orthogonal, 5 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 4 x 4 matrix,
// with alpha = 1e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate qram_lookup address, word, bit_1 {
  // qipm: QRAM query
  ry(0.0) bit_1;
  cx address, bit_1;
  ry(0.0) bit_1;
  cx address, bit_1;
  cx bit_1, word;
  ry(-0.0) bit_1;
  cx address, bit_1;
  ry(0.0) bit_1;
  cx address, bit_1;
}

gate signs address, sign, work {
  h sign;
  z sign;
  qram_lookup address, sign, work;
  z sign;
  h sign;
}

gate qram_rotation address, target {
  // qipm: QRAM query
  ry(0.0) target;
  cx address, target;
  ry(-3.7850937623830774) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(-1.5707963267948966) target;
  cx address, target;
  ry(-4.068887871591405) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_2 address, target {
  // qipm: QRAM query
  ry(2.2142974355881813) target;
  cx address, target;
  ry(-2.2142974355881813) target;
  cx address, target;
  // qipm: QRAM query
}

qreg data[2];
qreg is_first[1];
qreg work[2];

x data[0];
x data[1];
ccx data[0], data[1], is_first[0];
x data[0];
x data[1];
signs is_first[0], work[0], work[1];
x data[0];
x data[1];
ccx data[0], data[1], is_first[0];
x data[0];
x data[1];
qram_rotation data[1], data[0];
qram_rotation_1 data[0], data[1];
qram_rotation_2 data[1], data[0];
