OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind qsvt, 3 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 2 x 2 matrix,
// with alpha = 1.0656949967450642e0 and error = 5.5038046777613384e-2.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate flag_block data, ancilla, flag {
  x ancilla;
  cx ancilla, flag;
  x ancilla;
}

gate qram_rotation address, target {
  // qipm: QRAM query
  ry(-1.5707963267948966) target;
  cx address, target;
  ry(0.3805063771123649) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(1.1328491050248044) target;
  cx address, target;
  ry(-0.14488118344601797) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_2 address, target {
  // qipm: QRAM query
  ry(2.761086276477428) target;
  cx address, target;
  ry(-1.5707963267948966) target;
  cx address, target;
  // qipm: QRAM query
}

gate complex_rotation address, target {
  h target;
  s target;
  qram_rotation address, target;
  sdg target;
  h target;
  qram_rotation_1 address, target;
  h target;
  s target;
  qram_rotation_2 address, target;
  sdg target;
  h target;
}

gate a_columns target, address {
  complex_rotation address, target;
}

gate qram_rotation_dg target {
  // qipm: QRAM query
  ry(-1.06699434241983) target;
  // qipm: QRAM query
}

gate a_norms_dg target {
  qram_rotation_dg target;
}

gate a data, ancilla {
  a_columns ancilla, data;
  a_norms_dg data;
  cx ancilla, data;
  cx data, ancilla;
  cx ancilla, data;
}

gate call_a data, ancilla {
  // qipm: block-encoding call
  a data, ancilla;
}

gate qram_rotation_3 target {
  // qipm: QRAM query
  ry(1.06699434241983) target;
  // qipm: QRAM query
}

gate a_norms target {
  qram_rotation_3 target;
}

gate qram_rotation_dg_1 address, target {
  // qipm: QRAM query
  ry(-2.761086276477428) target;
  cx address, target;
  ry(1.5707963267948966) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_2 address, target {
  // qipm: QRAM query
  ry(-1.1328491050248044) target;
  cx address, target;
  ry(0.14488118344601797) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_3 address, target {
  // qipm: QRAM query
  ry(1.5707963267948966) target;
  cx address, target;
  ry(-0.3805063771123649) target;
  cx address, target;
  // qipm: QRAM query
}

gate complex_rotation_dg address, target {
  h target;
  s target;
  qram_rotation_dg_1 address, target;
  sdg target;
  h target;
  qram_rotation_dg_2 address, target;
  h target;
  s target;
  qram_rotation_dg_3 address, target;
  sdg target;
  h target;
}

gate a_columns_dg target, address {
  complex_rotation_dg address, target;
}

gate a_dg data, ancilla {
  cx ancilla, data;
  cx data, ancilla;
  cx ancilla, data;
  a_norms data;
  a_columns_dg ancilla, data;
}

gate call_a_dg data, ancilla {
  a_dg data, ancilla;
  // qipm: block-encoding call
}

qreg data[1];
qreg ancilla[2];

flag_block data[0], ancilla[0], ancilla[1];
ry(-4.486138814412746) ancilla[1];
flag_block data[0], ancilla[0], ancilla[1];
call_a data[0], ancilla[0];
flag_block data[0], ancilla[0], ancilla[1];
ry(-4.208661763390696) ancilla[1];
flag_block data[0], ancilla[0], ancilla[1];
call_a_dg data[0], ancilla[0];
flag_block data[0], ancilla[0], ancilla[1];
ry(-3.353801198619114) ancilla[1];
flag_block data[0], ancilla[0], ancilla[1];
call_a data[0], ancilla[0];
flag_block data[0], ancilla[0], ancilla[1];
ry(-4.208661763390696) ancilla[1];
flag_block data[0], ancilla[0], ancilla[1];
call_a_dg data[0], ancilla[0];
flag_block data[0], ancilla[0], ancilla[1];
ry(-1.3445461608229523) ancilla[1];
flag_block data[0], ancilla[0], ancilla[1];
