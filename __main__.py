"""`python -m hdpda`."""

from hdpda.cli import main

if __name__ == "__main__":
    main()
