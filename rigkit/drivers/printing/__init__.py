"""Boards that only print: an ordinary sketch's `Serial.println` as streams of timed samples."""
