OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind reflection, 2 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 4 x 4 matrix,
// with alpha = 1e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate qram_rotation_dg address, target {
  // qipm: QRAM query
  ry(0.0) target;
  cx address, target;
  ry(-2.214297435588181) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_1 target {
  // qipm: QRAM query
  ry(-0.9272952180016122) target;
  // qipm: QRAM query
}

gate reflection_vector_dg target0, target1 {
  qram_rotation_dg target1, target0;
  qram_rotation_dg_1 target1;
}

gate qram_rotation target {
  // qipm: QRAM query
  ry(0.9272952180016122) target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(0.0) target;
  cx address, target;
  ry(2.214297435588181) target;
  cx address, target;
  // qipm: QRAM query
}

gate reflection_vector target0, target1 {
  qram_rotation target1;
  qram_rotation_1 target1, target0;
}

gate qram_rotation_dg_2 address, target {
  // qipm: QRAM query
  ry(-0.05929715743973757) target;
  cx address, target;
  ry(0.9116275020580262) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_3 target {
  // qipm: QRAM query
  ry(-2.5751517743492243) target;
  // qipm: QRAM query
}

gate reflection_vector_dg_1 target0, target1 {
  qram_rotation_dg_2 target1, target0;
  qram_rotation_dg_3 target1;
}

gate qram_rotation_2 target {
  // qipm: QRAM query
  ry(2.5751517743492243) target;
  // qipm: QRAM query
}

gate qram_rotation_3 address, target {
  // qipm: QRAM query
  ry(0.05929715743973757) target;
  cx address, target;
  ry(-0.9116275020580262) target;
  cx address, target;
  // qipm: QRAM query
}

gate reflection_vector_1 target0, target1 {
  qram_rotation_2 target1;
  qram_rotation_3 target1, target0;
}

qreg data[2];

reflection_vector_dg data[0], data[1];
x data[0];
x data[1];
cz data[1], data[0];
x data[1];
x data[0];
reflection_vector data[0], data[1];
reflection_vector_dg_1 data[0], data[1];
x data[0];
x data[1];
cz data[1], data[0];
x data[1];
x data[0];
reflection_vector_1 data[0], data[1];
