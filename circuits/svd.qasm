OPENQASM 2.0;
include "qelib1.inc";

// qipm 0.1.0, kind block, 3 qubits.
// || alpha * <outputs[i]| U |inputs[j]> - matrix[i][j] ||_2 <= error, for a 3 x 3 matrix,
// with alpha = 3.215456391045178e0 and error = 0e0.
// The manifest, the .json file of the same name, has the rest. Qubit 0 is the lowest bit,
// and the global phase counts, with rz(t) = exp(-itZ/2).

gate qram_rotation address, target {
  // qipm: QRAM query
  ry(0.4187317121880496) target;
  cx address, target;
  ry(-2.7228609414017435) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_1 address, target {
  // qipm: QRAM query
  ry(4.535376145692181) target;
  cx address, target;
  ry(1.7478091614874045) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_2 address, target {
  // qipm: QRAM query
  ry(-3.2104545524757473) target;
  cx address, target;
  ry(-0.06886189888595418) target;
  cx address, target;
  // qipm: QRAM query
}

gate right_vectors data0, data1 {
  qram_rotation data1, data0;
  qram_rotation_1 data0, data1;
  qram_rotation_2 data1, data0;
}

gate qram_rotation_3 address0, address1, target {
  // qipm: QRAM query
  ry(3.461502348522898) target;
  cx address0, target;
  ry(1.1707870732324466) target;
  cx address1, target;
  ry(1.2508866318617917) target;
  cx address0, target;
  ry(0.40000925356245) target;
  cx address1, target;
  // qipm: QRAM query
}

gate singular_values data0, data1, ancilla {
  qram_rotation_3 data0, data1, ancilla;
}

gate qram_rotation_dg address, target {
  // qipm: QRAM query
  ry(-0.1797480181976614) target;
  cx address, target;
  ry(-3.3213406717874543) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_1 address, target {
  // qipm: QRAM query
  ry(-1.2603105560085253) target;
  cx address, target;
  ry(1.2603105560085253) target;
  cx address, target;
  // qipm: QRAM query
}

gate qram_rotation_dg_2 address, target {
  // qipm: QRAM query
  ry(-1.1555326323968593) target;
  cx address, target;
  ry(1.9860600211929338) target;
  cx address, target;
  // qipm: QRAM query
}

gate left_vectors_dg data0, data1 {
  qram_rotation_dg data1, data0;
  qram_rotation_dg_1 data0, data1;
  qram_rotation_dg_2 data1, data0;
}

qreg data[2];
qreg ancilla[1];

right_vectors data[0], data[1];
singular_values data[0], data[1], ancilla[0];
left_vectors_dg data[0], data[1];
