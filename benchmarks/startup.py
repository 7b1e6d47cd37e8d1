"""How long a command takes from the shell, beside `python -c "import numpy"`."""

import statistics
import subprocess
import sys
import tempfile
import time

ROUNDS = 15
SOLVE = ["solve", "prony-brake", "load=40kgf", "arm_length=80cm", "speed=150rpm"]
TARGETS = {"--help": 3.0, " ".join(SOLVE): 8.0}
DEMO_LIMIT = 30.0  # s


def seconds(*arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> bool:
    commands = [["-c", "import numpy"], *(["-m", "rigkit", *words.split()] for words in TARGETS)]
    rounds = [[seconds(*command) for command in commands] for _ in range(ROUNDS)]
    numpy, *ours = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"import numpy: {1000 * numpy:.0f} ms")
    for (words, target), taken in zip(TARGETS.items(), ours, strict=True):
        print(
            f"rigkit {words}: {1000 * taken:.0f} ms = {taken / numpy:.1f} times (target {target:g} at most)"
        )
    with tempfile.TemporaryDirectory() as folder:
        demo = seconds("-m", "rigkit", "demo", "--out", folder)
    print(f"rigkit demo: {demo:.1f} s (target under {DEMO_LIMIT:g})")
    return demo < DEMO_LIMIT and all(
        t <= target * numpy for t, target in zip(ours, TARGETS.values(), strict=True)
    )
