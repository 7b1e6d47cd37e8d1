"""Bytes to messages and back, as `firmware_protocol/README.md` specifies. No I/O."""
