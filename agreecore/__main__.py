"""`python -m agreecore`, for when the command is not on the PATH."""

from agreecore.cli import main

if __name__ == "__main__":
    main()
