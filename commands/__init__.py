"""The Typer commands: each reads its options, asks one question and hands the answer to `report`."""

# Each command with its module. Only the one that is asked for gets imported.
COMMANDS = {
    "check": "ask.check",
    "verify": "ask.verify",
    "run": "ask.run",
    "find": "ask.find",
    "resolver": "ask.resolver",
    "minimize": "ask.minimize",
    "prove": "ask.prove",
    "empty": "ask.languages",
    "universal": "ask.languages",
    "subset": "ask.languages",
    "equal": "ask.languages",
    "game": "ask.games",
    "synthesize": "ask.games",
    "play": "ask.games",
    "build": "make.build",
    "gen": "make.gen",
    "convert": "make.convert",
    "draw": "make.draw",
    "info": "ask.info",
    "bench": "measure.bench",
    "paper": "measure.paper",
}
