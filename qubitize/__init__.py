"""A Cirq compiler for quantum simulation by qubitization without Toffoli gates."""
