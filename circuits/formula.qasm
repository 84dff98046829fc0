OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind formula, 4 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 2 x 2 matrix,
// with alpha = 2.2549358962651604e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate weights target {
  ry(0.9805948664444827) target;
}

gate c_qram_rotation control, address, target {
  // qipm: QRAM query
  ry(-0.7853981633974483) target;
  cx address, target;
  ry(0.19025318855618245) target;
  cx address, target;
  cx control, target;
  ry(0.7853981633974483) target;
  cx address, target;
  ry(-0.19025318855618245) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_1 control, address, target {
  // qipm: QRAM query
  ry(0.5664245525124022) target;
  cx address, target;
  ry(-0.07244059172300898) target;
  cx address, target;
  cx control, target;
  ry(-0.5664245525124022) target;
  cx address, target;
  ry(0.07244059172300898) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_2 control, address, target {
  // qipm: QRAM query
  ry(1.380543138238714) target;
  cx address, target;
  ry(-0.7853981633974483) target;
  cx address, target;
  cx control, target;
  ry(-1.380543138238714) target;
  cx address, target;
  ry(0.7853981633974483) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_complex_rotation control, address, target {
  h target;
  s target;
  c_qram_rotation control, address, target;
  sdg target;
  h target;
  c_qram_rotation_1 control, address, target;
  h target;
  s target;
  c_qram_rotation_2 control, address, target;
  sdg target;
  h target;
}

gate c_b_columns control, target, address {
  c_complex_rotation control, address, target;
}

gate c_qram_rotation_dg control, target {
  // qipm: QRAM query
  ry(-0.533497171209915) target;
  cx control, target;
  ry(0.533497171209915) target;
  cx control, target;
  // qipm: QRAM query
}

gate c_b_norms_dg control, target {
  c_qram_rotation_dg control, target;
}

gate c_b control, data, ancilla {
  c_b_columns control, ancilla, data;
  c_b_norms_dg control, data;
  cx ancilla, data;
  ccx data, control, ancilla;
  cx ancilla, data;
}

gate c_qram_rotation_3 control, address, target {
  // qipm: QRAM query
  ry(0.5073150483372217) target;
  cx address, target;
  ry(-0.7047106081871026) target;
  cx address, target;
  cx control, target;
  ry(-0.5073150483372217) target;
  cx address, target;
  ry(0.7047106081871026) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_a_columns control, target, address {
  c_qram_rotation_3 control, address, target;
}

gate c_qram_rotation_dg_1 control, target {
  // qipm: QRAM query
  ry(-0.6973735500511072) target;
  cx control, target;
  ry(0.6973735500511072) target;
  cx control, target;
  // qipm: QRAM query
}

gate c_a_norms_dg control, target {
  c_qram_rotation_dg_1 control, target;
}

gate c_a control, data, ancilla {
  c_a_columns control, ancilla, data;
  c_a_norms_dg control, data;
  cx ancilla, data;
  ccx data, control, ancilla;
  cx ancilla, data;
}

gate c_product control, data, ancilla0, ancilla1 {
  c_b control, data, ancilla0;
  cx control, ancilla1;
  x ancilla0;
  ccx ancilla0, control, ancilla1;
  x ancilla0;
  c_a control, data, ancilla0;
}

gate c_minus_identity control, data {
  x data;
  cz control, data;
  x data;
  cz control, data;
}

gate weights_dg target {
  ry(-0.9805948664444827) target;
}

qreg data[1];
qreg ancilla[3];

weights ancilla[2];
x ancilla[2];
c_product ancilla[2], data[0], ancilla[0], ancilla[1];
x ancilla[2];
c_minus_identity ancilla[2], data[0];
weights_dg ancilla[2];
