"""What sketches print, and damage to it."""

from random import Random

SAMPLES = [
    b"time_ms,force (N),tacho\r\n10,1.25,0\r\n20,-1.5e-2,1\r\n30,nan,0\r\n",
    b"512\t-3\n513\t4\n",
    b"x:1.00,y:-2.50\r\nx:1.10,y:-2.40\r\n",
    ">x:1000:1.5;1010:2.5§mm|np\n>y:3\n".encode(),
    b"HX711 Demo v1.2\r\nReading 7: 12.3 g calibration_factor: -7050.00\r\nSensor 2: 4.5 V\r\n",
    b"12:00:01.250 -> Gyro X: 0.1, Y: 0.2, Z: 9.8 rad/s\n",
    b'{"t": 10, "acc": [1, 2, 3]}\nT (\xb0C) = 21.5\n',
]
_PIECES = [*(bytes([c]) for c in b'0123456789.,;:=-+eE \t\r\n\0>|[("#/^\xff'), b"inf", b"1e308", b"9" * 400]


def mutated(chance: Random, data: bytes) -> bytes:
    """`data` with a few bits flipped, and pieces put in, repeated or cut out."""
    damaged = bytearray(data)
    for _ in range(chance.choice([1, 2, 5, 20])):
        at, size = chance.randrange(len(damaged) + 1), chance.randrange(1, 8)
        match chance.randrange(4):
            case 0 if at < len(damaged):
                damaged[at] ^= 1 << chance.randrange(8)
            case 1:
                damaged[at:at] = chance.choice(_PIECES)
            case 2:
                damaged[at:at] = damaged[at : at + size] * chance.choice([1, 3, 300])
            case _:
                del damaged[at : at + size]
    return bytes(damaged)
