"""The entry point, also of `python -m hdpda`."""

_INTERRUPTED = 130


def main() -> None:
    try:  # Ctrl-C may come while the commands are still being imported
        from hdpda import cli

        cli.main()
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None


if __name__ == "__main__":
    main()
