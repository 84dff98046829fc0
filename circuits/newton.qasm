OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind newton, 6 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 4 x 4 matrix,
// with alpha = 1e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate qram_rotation_dg address0, address1, target {
  // qipm: QRAM query
  ry(-0.22025533150234924) target;
  cx address0, target;
  ry(0.22025533150234924) target;
  cx address1, target;
  ry(0.22025533150234924) target;
  cx address0, target;
  ry(-0.22025533150234924) target;
  cx address1, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_1 address, target {
  // qipm: QRAM query
  ry(-1.1677392523287833) target;
  cx address, target;
  ry(-1.1677392523287833) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_2 target {
  // qipm: QRAM query
  ry(-0.7475843496690209) target;
  // qipm: QRAM query
}

gate objective_vector_dg target0, target1, target2 {
  qram_rotation_dg target1, target2, target0;
  qram_rotation_dg_1 target2, target1;
  qram_rotation_dg_2 target2;
}

gate mcx3 controls0, controls1, controls2, target, ladder {
  ccx controls0, controls1, ladder;
  ccx ladder, controls2, target;
  ccx controls0, controls1, ladder;
}

gate qram_rotation target {
  // qipm: QRAM query
  ry(0.7475843496690209) target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(1.1677392523287833) target;
  cx address, target;
  ry(1.1677392523287833) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_2 address0, address1, target {
  // qipm: QRAM query
  ry(0.22025533150234924) target;
  cx address0, target;
  ry(-0.22025533150234924) target;
  cx address1, target;
  ry(-0.22025533150234924) target;
  cx address0, target;
  ry(0.22025533150234924) target;
  cx address1, target;
  // qipm: QRAM query
}

gate objective_vector target0, target1, target2 {
  qram_rotation target2;
  qram_rotation_1 target2, target1;
  qram_rotation_2 target1, target2, target0;
}

gate c_objective control, data0, data1, data2, work {
  objective_vector_dg data0, data1, data2;
  x data0;
  x data1;
  x data2;
  h data0;
  mcx3 data1, data2, control, data0, work;
  h data0;
  x data1;
  x data2;
  x data0;
  objective_vector data0, data1, data2;
}

gate qram_lookup address0, address1, address2, word, bit_1 {
  // qipm: QRAM query
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address2, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address2, bit_1;
  cx bit_1, word;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address2, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address2, bit_1;
}

gate c_signs control, address0, address1, address2, sign, work {
  h sign;
  cz control, sign;
  qram_lookup address0, address1, address2, sign, work;
  cz control, sign;
  h sign;
}

gate c_infeasibility control, data0, data1, data2, work0, work1 {
  c_signs control, data0, data1, data2, work0, work1;
}

gate qram_lookup_1 address0, address1, address2, word, bit_1 {
  // qipm: QRAM query
  ry(1.1780972450961724) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(1.1780972450961724) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address2, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address2, bit_1;
  cx bit_1, word;
  ry(-1.1780972450961724) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(-1.1780972450961724) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address2, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address1, bit_1;
  ry(0.39269908169872414) bit_1;
  cx address0, bit_1;
  ry(-0.39269908169872414) bit_1;
  cx address2, bit_1;
}

gate c_signs_1 control, address0, address1, address2, sign, work {
  h sign;
  cz control, sign;
  qram_lookup_1 address0, address1, address2, sign, work;
  cz control, sign;
  h sign;
}

gate c_constraints control, data0, data1, data2, work0, work1 {
  c_signs_1 control, data0, data1, data2, work0, work1;
}

gate c_product control, data0, data1, data2, work0, work1 {
  c_objective control, data0, data1, data2, work0;
  c_infeasibility control, data0, data1, data2, work0, work1;
  c_constraints control, data0, data1, data2, work0, work1;
}

gate symmetrize column, row, flag {
  cx row, column;
  h flag;
  x column;
  s flag;
  h flag;
  t flag;
  cx column, flag;
  tdg flag;
  h flag;
  sdg flag;
  x column;
  cx row, column;
  cx column, row;
  ccx row, flag, column;
  cx column, row;
  x row;
  ccx row, column, flag;
  x row;
}

gate unfold column, row, is_upper {
  x row;
  ccx row, column, is_upper;
  x row;
  cx column, row;
  ccx row, is_upper, column;
  cx column, row;
  symmetrize column, row, is_upper;
}

gate qram_rotation_dg_3 address, target {
  // qipm: QRAM query
  ry(-2.356194490192345) target;
  cx address, target;
  ry(-2.356194490192345) target;
  cx address, target;
  // qipm: QRAM query
}

gate eigenvectors_dg data0, data1 {
  qram_rotation_dg_3 data1, data0;
}

gate symmetrize_dg column, row, flag {
  x row;
  ccx row, column, flag;
  x row;
  cx column, row;
  ccx row, flag, column;
  cx column, row;
  cx row, column;
  x column;
  s flag;
  h flag;
  t flag;
  cx column, flag;
  tdg flag;
  h flag;
  sdg flag;
  x column;
  h flag;
  cx row, column;
}

gate unfold_dg column, row, is_upper {
  symmetrize_dg column, row, is_upper;
  cx column, row;
  ccx row, is_upper, column;
  cx column, row;
  x row;
  ccx row, column, is_upper;
  x row;
}

gate congruence_dg data0, data1, data2, work {
  unfold data0, data1, work;
  eigenvectors_dg data1, data2;
  eigenvectors_dg data0, data2;
  unfold_dg data0, data1, work;
}

gate qram_rotation_3 address0, address1, address2, target {
  // qipm: QRAM query
  ry(-0.8384751856035875) target;
  cx address0, target;
  ry(-0.7143558799761974) target;
  cx address1, target;
  ry(-0.39334773704798354) target;
  cx address0, target;
  ry(-0.2692284314205935) target;
  cx address2, target;
  ry(0.13538424499536839) target;
  cx address0, target;
  ry(0.011264939367978372) target;
  cx address1, target;
  ry(-0.30974320356023555) target;
  cx address0, target;
  ry(-0.4338625091876256) target;
  cx address2, target;
  // qipm: QRAM query
}

qreg data[3];
qreg ancilla[1];
qreg work[2];

h ancilla[0];
c_product ancilla[0], data[0], data[1], data[2], work[0], work[1];
h ancilla[0];
congruence_dg data[0], data[1], data[2], work[0];
qram_rotation_3 data[0], data[1], data[2], ancilla[0];
