"""A pyserial port to blocks of raw samples."""
