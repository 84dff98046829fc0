OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind evolution, 13 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 8 x 8 matrix,
// with alpha = 1.090909090909091e0 and error = 8.000000000000002e-2.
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

gate c_select control, data0, data1, data2, index0, index1, index2, root, flags0, flags1, flags2 {
  cx control, root;
  ccx root, index2, flags2;
  cx root, flags2;
  ccx flags2, index1, flags1;
  cx flags2, flags1;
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
  cx flags2, flags1;
  ccx flags1, index0, flags0;
  cx flags1, flags0;
  cx flags0, data2;
  cx flags1, flags0;
  cx flags0, data1;
  ccx flags1, index0, flags0;
  ccx flags2, index1, flags1;
  cx root, flags2;
  cx flags2, data0;
  ccx root, index2, flags2;
  cx control, root;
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

gate c_pauli_encoding control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3 {
  weights ancilla0, ancilla1, ancilla2;
  c_select control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3;
  weights_dg ancilla0, ancilla1, ancilla2;
}

gate c_call_pauli_encoding control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3 {
  // qipm: block-encoding call
  c_pauli_encoding control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3;
}

gate mcx3 controls0, controls1, controls2, target, ladder {
  ccx controls0, controls1, ladder;
  ccx ladder, controls2, target;
  ccx controls0, controls1, ladder;
}

gate flag_block data0, data1, data2, ancilla0, ancilla1, ancilla2, flag, work {
  x ancilla0;
  x ancilla1;
  x ancilla2;
  mcx3 ancilla0, ancilla1, ancilla2, flag, work;
  x ancilla0;
  x ancilla1;
  x ancilla2;
}

gate select_dg data0, data1, data2, index0, index1, index2, flags0, flags1 {
  cx index2, data0;
  x index2;
  ccx index2, index1, flags1;
  ccx flags1, index0, flags0;
  cx flags0, data1;
  cx flags1, flags0;
  cx flags0, data2;
  cx flags1, flags0;
  ccx flags1, index0, flags0;
  cx index2, flags1;
  ccx flags1, index0, flags0;
  z flags0;
  cz flags0, data1;
  cz flags0, data0;
  cx flags1, flags0;
  z flags0;
  cz flags0, data2;
  cz flags0, data1;
  cx flags1, flags0;
  ccx flags1, index0, flags0;
  cx index2, flags1;
  ccx index2, index1, flags1;
  x index2;
}

gate pauli_encoding_dg data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1 {
  weights ancilla0, ancilla1, ancilla2;
  select_dg data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1;
  weights_dg ancilla0, ancilla1, ancilla2;
}

gate call_pauli_encoding_dg data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1 {
  pauli_encoding_dg data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1;
  // qipm: block-encoding call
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

gate pauli_encoding data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1 {
  weights ancilla0, ancilla1, ancilla2;
  select data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1;
  weights_dg ancilla0, ancilla1, ancilla2;
}

gate call_pauli_encoding data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1 {
  // qipm: block-encoding call
  pauli_encoding data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1;
}

gate c_select_dg control, data0, data1, data2, index0, index1, index2, root, flags0, flags1, flags2 {
  cx control, root;
  ccx root, index2, flags2;
  cx flags2, data0;
  cx root, flags2;
  ccx flags2, index1, flags1;
  ccx flags1, index0, flags0;
  cx flags0, data1;
  cx flags1, flags0;
  cx flags0, data2;
  cx flags1, flags0;
  ccx flags1, index0, flags0;
  cx flags2, flags1;
  ccx flags1, index0, flags0;
  z flags0;
  cz flags0, data1;
  cz flags0, data0;
  cx flags1, flags0;
  z flags0;
  cz flags0, data2;
  cz flags0, data1;
  cx flags1, flags0;
  ccx flags1, index0, flags0;
  cx flags2, flags1;
  ccx flags2, index1, flags1;
  cx root, flags2;
  ccx root, index2, flags2;
  cx control, root;
}

gate c_pauli_encoding_dg control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3 {
  weights ancilla0, ancilla1, ancilla2;
  c_select_dg control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3;
  weights_dg ancilla0, ancilla1, ancilla2;
}

gate c_call_pauli_encoding_dg control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3 {
  c_pauli_encoding_dg control, data0, data1, data2, ancilla0, ancilla1, ancilla2, work0, work1, work2, work3;
  // qipm: block-encoding call
}

qreg data[3];
qreg ancilla[5];
qreg in_block[1];
qreg work[4];

h ancilla[4];
s ancilla[4];
c_call_pauli_encoding ancilla[4], data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], work[0], work[1], work[2], work[3];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
ry(0.5415652802812241) ancilla[3];
cx ancilla[3], ancilla[4];
ry(0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
ry(-0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
x ancilla[3];
x in_block[0];
cz in_block[0], ancilla[3];
x in_block[0];
x ancilla[3];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
call_pauli_encoding_dg data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], work[0], work[1];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
x in_block[0];
cz in_block[0], ancilla[3];
x in_block[0];
rz(-pi) ancilla[3];
x ancilla[4];
ry(0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
ry(-0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
x ancilla[4];
cx ancilla[3], ancilla[4];
ry(1.2113002541811688) ancilla[3];
cx ancilla[3], ancilla[4];
ry(-0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
ry(0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
x ancilla[3];
x in_block[0];
cz in_block[0], ancilla[3];
x in_block[0];
x ancilla[3];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
call_pauli_encoding data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], work[0], work[1];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
x in_block[0];
cz in_block[0], ancilla[3];
x in_block[0];
rz(-pi) ancilla[3];
x ancilla[4];
ry(-0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
ry(0.7653992763199414) ancilla[3];
cx ancilla[4], ancilla[3];
x ancilla[4];
cx ancilla[3], ancilla[4];
ry(0.5415652802812241) ancilla[3];
flag_block data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], in_block[0], work[0];
c_call_pauli_encoding_dg ancilla[4], data[0], data[1], data[2], ancilla[0], ancilla[1], ancilla[2], work[0], work[1], work[2], work[3];
sdg ancilla[4];
h ancilla[4];
x ancilla[3];
