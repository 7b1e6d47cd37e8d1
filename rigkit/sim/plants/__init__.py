"""One module a simulated rig: sim://NAME is the class `PLANT` of the module NAME."""
