"""Run Dynamics of Machines lab rigs over serial, and compare what they measure with theory."""
