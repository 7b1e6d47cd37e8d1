"""Getting a real rig going: finding its port, writing its files, and checking its signals."""
