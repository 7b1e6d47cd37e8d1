"""`python -m rigkit`."""

from rigkit.cli.main import main

if __name__ == "__main__":
    main()
