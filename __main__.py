"""The entry point, also of `python -m hdpda`."""

import gc

_INTERRUPTED = 130


def main() -> None:
    gc.set_threshold(200_000)  # collecting during imports and at exit would slow down every small file
    try:  # Ctrl-C may come while the commands are still being imported
        from hdpda import cli

        cli.main()
    except KeyboardInterrupt:
        raise SystemExit(_INTERRUPTED) from None
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
