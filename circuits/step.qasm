OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind step, 8 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 4 x 1 matrix,
// with alpha = 1.019508527732378e0 and error = 8.074507539640435e-2.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate flag_block data0, data1, data2, data3, ancilla, flag {
  x ancilla;
  cx ancilla, flag;
  x ancilla;
}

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

gate mcx4 controls0, controls1, controls2, controls3, target, ladder {
  ccx controls0, controls1, ladder;
  ccx controls2, controls3, controls1;
  x controls1;
  ccx ladder, controls1, target;
  x controls1;
  ccx controls2, controls3, controls1;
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

gate c_c_objective control, control_1, data0, data1, data2, work {
  objective_vector_dg data0, data1, data2;
  x data0;
  x data1;
  x data2;
  h data0;
  mcx4 data1, data2, control_1, control, data0, work;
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

gate c_c_signs control, control_1, address0, address1, address2, sign, work {
  h sign;
  h sign;
  ccx control_1, control, sign;
  h sign;
  qram_lookup address0, address1, address2, sign, work;
  h sign;
  ccx control_1, control, sign;
  h sign;
  h sign;
}

gate c_c_infeasibility control, control_1, data0, data1, data2, work0, work1 {
  c_c_signs control, control_1, data0, data1, data2, work0, work1;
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

gate c_c_signs_1 control, control_1, address0, address1, address2, sign, work {
  h sign;
  h sign;
  ccx control_1, control, sign;
  h sign;
  qram_lookup_1 address0, address1, address2, sign, work;
  h sign;
  ccx control_1, control, sign;
  h sign;
  h sign;
}

gate c_c_constraints control, control_1, data0, data1, data2, work0, work1 {
  c_c_signs_1 control, control_1, data0, data1, data2, work0, work1;
}

gate c_c_product control, control_1, data0, data1, data2, work0, work1 {
  c_c_objective control, control_1, data0, data1, data2, work0;
  c_c_infeasibility control, control_1, data0, data1, data2, work0, work1;
  c_c_constraints control, control_1, data0, data1, data2, work0, work1;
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

gate c_qram_rotation_dg control, address, target {
  // qipm: QRAM query
  ry(-1.1780972450961724) target;
  cx address, target;
  ry(-1.1780972450961724) target;
  cx address, target;
  cx control, target;
  ry(1.1780972450961724) target;
  cx address, target;
  ry(1.1780972450961724) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_eigenvectors_dg control, data0, data1 {
  c_qram_rotation_dg control, data1, data0;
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

gate c_congruence_dg control, data0, data1, data2, work {
  unfold data0, data1, work;
  c_eigenvectors_dg control, data1, data2;
  c_eigenvectors_dg control, data0, data2;
  unfold_dg data0, data1, work;
}

gate c_qram_rotation control, address0, address1, address2, target {
  // qipm: QRAM query
  ry(-0.41923759280179373) target;
  cx address0, target;
  ry(-0.3571779399880987) target;
  cx address1, target;
  ry(-0.19667386852399177) target;
  cx address0, target;
  ry(-0.13461421571029675) target;
  cx address2, target;
  ry(0.06769212249768419) target;
  cx address0, target;
  ry(0.005632469683989186) target;
  cx address1, target;
  ry(-0.15487160178011777) target;
  cx address0, target;
  ry(-0.2169312545938128) target;
  cx address2, target;
  cx control, target;
  ry(0.41923759280179373) target;
  cx address0, target;
  ry(0.3571779399880987) target;
  cx address1, target;
  ry(0.19667386852399177) target;
  cx address0, target;
  ry(0.13461421571029675) target;
  cx address2, target;
  ry(-0.06769212249768419) target;
  cx address0, target;
  ry(-0.005632469683989186) target;
  cx address1, target;
  ry(0.15487160178011777) target;
  cx address0, target;
  ry(0.2169312545938128) target;
  cx address2, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_mixture control, data0, data1, data2, ancilla, work0, work1 {
  h ancilla;
  c_c_product control, ancilla, data0, data1, data2, work0, work1;
  h ancilla;
  c_congruence_dg control, data0, data1, data2, work0;
  c_qram_rotation control, data0, data1, data2, ancilla;
}

gate c_call_mixture control, data0, data1, data2, ancilla, work0, work1 {
  // qipm: block-encoding call
  c_mixture control, data0, data1, data2, ancilla, work0, work1;
}

gate c_qram_rotation_dg_1 control, address0, address1, target {
  // qipm: QRAM query
  ry(-1.1780972450961724) target;
  cx address0, target;
  ry(-1.9634954084936207) target;
  cx address1, target;
  ry(-0.39269908169872414) target;
  cx address0, target;
  ry(0.3926990816987242) target;
  cx address1, target;
  cx control, target;
  ry(1.1780972450961724) target;
  cx address0, target;
  ry(1.9634954084936207) target;
  cx address1, target;
  ry(0.39269908169872414) target;
  cx address0, target;
  ry(-0.3926990816987242) target;
  cx address1, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_dg_2 control, address, target {
  // qipm: QRAM query
  ry(-0.5901451128881187) target;
  cx address, target;
  ry(-0.5901451128881187) target;
  cx address, target;
  cx control, target;
  ry(0.5901451128881187) target;
  cx address, target;
  ry(0.5901451128881187) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_dg_3 control, target {
  // qipm: QRAM query
  ry(-1.0701710623077125) target;
  cx control, target;
  ry(1.0701710623077125) target;
  cx control, target;
  // qipm: QRAM query
}

gate c_rhs_dg control, target0, target1, target2 {
  c_qram_rotation_dg_1 control, target1, target2, target0;
  c_qram_rotation_dg_2 control, target2, target1;
  c_qram_rotation_dg_3 control, target2;
}

gate augmented_system data0, data1, data2, data3, ancilla, work0, work1 {
  x data0;
  c_call_mixture data0, data1, data2, data3, ancilla, work0, work1;
  x data0;
  x data0;
  c_rhs_dg data0, data1, data2, data3;
  x data0;
  ry(0.6331053308047495) ancilla;
  cx data0, ancilla;
  ry(-0.6331053308047495) ancilla;
  cx data0, ancilla;
  h data0;
}

gate mcx5 controls0, controls1, controls2, controls3, controls4, target, ladder {
  ccx controls0, controls1, ladder;
  ccx controls2, controls3, controls1;
  x controls1;
  ccx controls1, controls4, controls0;
  x controls0;
  ccx ladder, controls0, target;
  x controls0;
  ccx controls1, controls4, controls0;
  x controls1;
  ccx controls2, controls3, controls1;
  ccx controls0, controls1, ladder;
}

gate flag_rows data0, data1, data2, data3, ancilla, flag, work {
  x ancilla;
  cx ancilla, flag;
  x ancilla;
  x data0;
  x data1;
  x data2;
  x data3;
  x ancilla;
  mcx5 data0, data1, data2, data3, ancilla, flag, work;
  x data0;
  x data1;
  x data2;
  x data3;
  x ancilla;
}

gate flag_rows_dg data0, data1, data2, data3, ancilla, flag, work {
  x data0;
  x data1;
  x data2;
  x data3;
  x ancilla;
  mcx5 data0, data1, data2, data3, ancilla, flag, work;
  x data0;
  x data1;
  x data2;
  x data3;
  x ancilla;
  x ancilla;
  cx ancilla, flag;
  x ancilla;
}

gate c_qram_rotation_1 control, target {
  // qipm: QRAM query
  ry(1.0701710623077125) target;
  cx control, target;
  ry(-1.0701710623077125) target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_2 control, address, target {
  // qipm: QRAM query
  ry(0.5901451128881187) target;
  cx address, target;
  ry(0.5901451128881187) target;
  cx address, target;
  cx control, target;
  ry(-0.5901451128881187) target;
  cx address, target;
  ry(-0.5901451128881187) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_3 control, address0, address1, target {
  // qipm: QRAM query
  ry(1.1780972450961724) target;
  cx address0, target;
  ry(1.9634954084936207) target;
  cx address1, target;
  ry(0.39269908169872414) target;
  cx address0, target;
  ry(-0.3926990816987242) target;
  cx address1, target;
  cx control, target;
  ry(-1.1780972450961724) target;
  cx address0, target;
  ry(-1.9634954084936207) target;
  cx address1, target;
  ry(-0.39269908169872414) target;
  cx address0, target;
  ry(0.3926990816987242) target;
  cx address1, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_rhs control, target0, target1, target2 {
  c_qram_rotation_1 control, target2;
  c_qram_rotation_2 control, target2, target1;
  c_qram_rotation_3 control, target1, target2, target0;
}

gate c_qram_rotation_dg_4 control, address0, address1, address2, target {
  // qipm: QRAM query
  ry(0.41923759280179373) target;
  cx address0, target;
  ry(0.3571779399880987) target;
  cx address1, target;
  ry(0.19667386852399177) target;
  cx address0, target;
  ry(0.13461421571029675) target;
  cx address2, target;
  ry(-0.06769212249768419) target;
  cx address0, target;
  ry(-0.005632469683989186) target;
  cx address1, target;
  ry(0.15487160178011777) target;
  cx address0, target;
  ry(0.2169312545938128) target;
  cx address2, target;
  cx control, target;
  ry(-0.41923759280179373) target;
  cx address0, target;
  ry(-0.3571779399880987) target;
  cx address1, target;
  ry(-0.19667386852399177) target;
  cx address0, target;
  ry(-0.13461421571029675) target;
  cx address2, target;
  ry(0.06769212249768419) target;
  cx address0, target;
  ry(0.005632469683989186) target;
  cx address1, target;
  ry(-0.15487160178011777) target;
  cx address0, target;
  ry(-0.2169312545938128) target;
  cx address2, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_qram_rotation_4 control, address, target {
  // qipm: QRAM query
  ry(1.1780972450961724) target;
  cx address, target;
  ry(1.1780972450961724) target;
  cx address, target;
  cx control, target;
  ry(-1.1780972450961724) target;
  cx address, target;
  ry(-1.1780972450961724) target;
  cx address, target;
  cx control, target;
  // qipm: QRAM query
}

gate c_eigenvectors control, data0, data1 {
  c_qram_rotation_4 control, data1, data0;
}

gate c_congruence control, data0, data1, data2, work {
  unfold data0, data1, work;
  c_eigenvectors control, data0, data2;
  c_eigenvectors control, data1, data2;
  unfold_dg data0, data1, work;
}

gate qram_lookup_dg address0, address1, address2, word, bit_1 {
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
  // qipm: QRAM query
}

gate c_c_signs_dg control, control_1, address0, address1, address2, sign, work {
  h sign;
  h sign;
  ccx control_1, control, sign;
  h sign;
  qram_lookup_dg address0, address1, address2, sign, work;
  h sign;
  ccx control_1, control, sign;
  h sign;
  h sign;
}

gate c_c_constraints_dg control, control_1, data0, data1, data2, work0, work1 {
  c_c_signs_dg control, control_1, data0, data1, data2, work0, work1;
}

gate qram_lookup_dg_1 address0, address1, address2, word, bit_1 {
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
  // qipm: QRAM query
}

gate c_c_signs_dg_1 control, control_1, address0, address1, address2, sign, work {
  h sign;
  h sign;
  ccx control_1, control, sign;
  h sign;
  qram_lookup_dg_1 address0, address1, address2, sign, work;
  h sign;
  ccx control_1, control, sign;
  h sign;
  h sign;
}

gate c_c_infeasibility_dg control, control_1, data0, data1, data2, work0, work1 {
  c_c_signs_dg_1 control, control_1, data0, data1, data2, work0, work1;
}

gate c_c_product_dg control, control_1, data0, data1, data2, work0, work1 {
  c_c_constraints_dg control, control_1, data0, data1, data2, work0, work1;
  c_c_infeasibility_dg control, control_1, data0, data1, data2, work0, work1;
  c_c_objective control, control_1, data0, data1, data2, work0;
}

gate c_mixture_dg control, data0, data1, data2, ancilla, work0, work1 {
  c_qram_rotation_dg_4 control, data0, data1, data2, ancilla;
  c_congruence control, data0, data1, data2, work0;
  h ancilla;
  c_c_product_dg control, ancilla, data0, data1, data2, work0, work1;
  h ancilla;
}

gate c_call_mixture_dg control, data0, data1, data2, ancilla, work0, work1 {
  c_mixture_dg control, data0, data1, data2, ancilla, work0, work1;
  // qipm: block-encoding call
}

gate augmented_system_dg data0, data1, data2, data3, ancilla, work0, work1 {
  h data0;
  ry(-0.6331053308047495) ancilla;
  cx data0, ancilla;
  ry(0.6331053308047495) ancilla;
  cx data0, ancilla;
  x data0;
  c_rhs data0, data1, data2, data3;
  x data0;
  x data0;
  c_call_mixture_dg data0, data1, data2, data3, ancilla, work0, work1;
  x data0;
}

gate kernel_filter data0, data1, data2, data3, ancilla0, ancilla1, work0, work1 {
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(1.348701975727803) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  augmented_system data0, data1, data2, data3, ancilla0, work0, work1;
  flag_rows data0, data1, data2, data3, ancilla0, ancilla1, work0;
  ry(-2.7258010460532778) ancilla1;
  flag_rows_dg data0, data1, data2, data3, ancilla0, ancilla1, work0;
  augmented_system_dg data0, data1, data2, data3, ancilla0, work0, work1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(-3.766495272541697) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  augmented_system data0, data1, data2, data3, ancilla0, work0, work1;
  flag_rows data0, data1, data2, data3, ancilla0, ancilla1, work0;
  ry(-2.4425571163137345) ancilla1;
  flag_rows_dg data0, data1, data2, data3, ancilla0, ancilla1, work0;
  augmented_system_dg data0, data1, data2, data3, ancilla0, work0, work1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(-3.723852537041265) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  augmented_system data0, data1, data2, data3, ancilla0, work0, work1;
  flag_rows data0, data1, data2, data3, ancilla0, ancilla1, work0;
  ry(-5.371246943214942) ancilla1;
  flag_rows_dg data0, data1, data2, data3, ancilla0, ancilla1, work0;
  augmented_system_dg data0, data1, data2, data3, ancilla0, work0, work1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(-3.723852537041265) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  augmented_system data0, data1, data2, data3, ancilla0, work0, work1;
  flag_rows data0, data1, data2, data3, ancilla0, ancilla1, work0;
  ry(-2.4425571163137345) ancilla1;
  flag_rows_dg data0, data1, data2, data3, ancilla0, ancilla1, work0;
  augmented_system_dg data0, data1, data2, data3, ancilla0, work0, work1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(-3.766495272541697) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  augmented_system data0, data1, data2, data3, ancilla0, work0, work1;
  flag_rows data0, data1, data2, data3, ancilla0, ancilla1, work0;
  ry(-2.7258010460532778) ancilla1;
  flag_rows_dg data0, data1, data2, data3, ancilla0, ancilla1, work0;
  augmented_system_dg data0, data1, data2, data3, ancilla0, work0, work1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
  ry(-1.7928906778619902) ancilla1;
  flag_block data0, data1, data2, data3, ancilla0, ancilla1;
}

gate mcx3 controls0, controls1, controls2, target, ladder {
  ccx controls0, controls1, ladder;
  ccx ladder, controls2, target;
  ccx controls0, controls1, ladder;
}

qreg data[4];
qreg ancilla[2];
qreg work[2];

x data[3];
kernel_filter data[3], data[0], data[1], data[2], ancilla[0], ancilla[1], work[0], work[1];
cx data[3], data[0];
cx data[3], data[2];
x data[1];
mcx3 data[0], data[1], data[2], data[3], work[0];
x data[1];
