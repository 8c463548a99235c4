"""The Typer commands: each reads its options, asks one question and hands the answer to `report`."""
