"""Run Dynamics of Machines lab rigs over serial, and compare what they measure with theory."""

import serial

# Makes sim:// a URL that pyserial can open, for rigkit's drivers and for any other code.
if "rigkit.sim" not in serial.protocol_handler_packages:
    serial.protocol_handler_packages.append("rigkit.sim")
