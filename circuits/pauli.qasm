OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind block, 8 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 8 x 8 matrix,
// with alpha = 4.1000000000000005e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate qram_rotation target {
  // qipm: QRAM query
  ry(0.8519238357009167) target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(0.696698361177263) target;
  cx address, target;
  ry(0.696698361177263) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_2 address0, address1, target {
  // qipm: QRAM query
  ry(0.7853981633974483) target;
  cx address0, target;
  ry(0.0) target;
  cx address1, target;
  ry(0.0) target;
  cx address0, target;
  ry(0.7853981633974483) target;
  cx address1, target;
  // qipm: QRAM query
}

gate weights target0, target1, target2 {
  qram_rotation target2;
  qram_rotation_1 target2, target1;
  qram_rotation_2 target1, target2, target0;
}

gate select data0, data1, data2, index0, index1, index2, flags0, flags1 {
  x index2;
  ccx index2, index1, flags1;
  cx index2, flags1;
  ccx flags1, index0, flags0;
  cx flags1, flags0;
  cz flags0, data1;
  cz flags0, data2;
  z flags0;
  cx flags1, flags0;
  cz flags0, data0;
  cz flags0, data1;
  z flags0;
  ccx flags1, index0, flags0;
  cx index2, flags1;
  ccx flags1, index0, flags0;
  cx flags1, flags0;
  cx flags0, data2;
  cx flags1, flags0;
  cx flags0, data1;
  ccx flags1, index0, flags0;
  ccx index2, index1, flags1;
  x index2;
  cx index2, data0;
}

gate qram_rotation_dg address0, address1, target {
  // qipm: QRAM query
  ry(-0.7853981633974483) target;
  cx address0, target;
  ry(0.0) target;
  cx address1, target;
  ry(0.0) target;
  cx address0, target;
  ry(-0.7853981633974483) target;
  cx address1, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_1 address, target {
  // qipm: QRAM query
  ry(-0.696698361177263) target;
  cx address, target;
  ry(-0.696698361177263) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_2 target {
  // qipm: QRAM query
  ry(-0.8519238357009167) target;
  // qipm: QRAM query
}

gate weights_dg target0, target1, target2 {
  qram_rotation_dg target1, target2, target0;
  qram_rotation_dg_1 target2, target1;
  qram_rotation_dg_2 target2;
}

qreg data[3];
qreg ancilla[3];
qreg work[2];

weights ancilla[0], ancilla[1], ancilla[2];
select data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], work[0], work[1];
weights_dg ancilla[0], ancilla[1], ancilla[2];
