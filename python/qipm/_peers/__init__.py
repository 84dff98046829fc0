"""One module for each toolchain, which builds its circuits from a `Netlist`."""
