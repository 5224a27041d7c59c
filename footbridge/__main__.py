"""`python -m footbridge`."""

from footbridge.cli import main

if __name__ == "__main__":
    main()
