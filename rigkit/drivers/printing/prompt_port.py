"""A port whose reads can tell when bytes arrived."""

from rigkit.drivers.port import Port


class PromptPort(Port):
    """While `prompt`, every other read returns as soon as something comes.

    A bulk read ends on a time-out, which blurs an arrival by that long. Prompt reads alone would wake
    for every USB packet.
    """

    prompt = True
    _bulk_is_next = False

    def read(self) -> bytes:
        if self._bulk_is_next or self.self_paced or not self.prompt:
            self._bulk_is_next = False
            return super().read()
        try:
            if data := bytes(self._serial.read(1)):
                data += self._serial.read(self._serial.in_waiting)
        except OSError as error:
            raise self._lost() from error
        self._bulk_is_next = bool(data)
        return data
