"""`python -m mhc_core` is the `mhc` command, for when its script is not on PATH."""

from mhc_core.cli import main

if __name__ == "__main__":
    main()
