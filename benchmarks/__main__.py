"""Run the named benchmarks, or all. Each module has a `main()` that says whether its targets hold."""

import importlib
import os
import pkgutil
import sys

import benchmarks

if __name__ == "__main__":
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As the rigkit command does.
    known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.startswith("_")]
    chosen = sys.argv[1:] or known
    if unknown := set(chosen) - set(known):
        sys.exit(f"No benchmark named {', '.join(sorted(unknown))}. There are: {', '.join(known)}.")
    missed = []
    for name in chosen:
        print(f"\n== {name}", flush=True)
        if not importlib.import_module(f"benchmarks.{name}").main():
            missed.append(name)
    sys.exit(f"\nTargets missed in: {', '.join(missed)}" if missed else 0)
