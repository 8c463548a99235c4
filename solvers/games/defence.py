"""Follow the defender's best answers through solved frames, and keep only what they reach."""

from hdpda.automata.games.rules import Symbol
from hdpda.certificates.strategies import Defence, SafeFrame
from hdpda.solvers.games.frames import Frame, Frames, Place


def read_defence(frames: Frames) -> tuple[Defence, list[int]]:
    """Her strategy, and the unexpanded positions that it reaches. It wins if there are none."""
    circuit = frames.circuit
    number = {frames.root: 0}
    safe = [SafeFrame()]
    callers: list[list[tuple[Frame, Symbol]]] = [[]]
    queue: list[Place] = [(frames.root, circuit.root)]
    seen = set(queue)
    frontier: list[int] = []

    def visit(place: Place) -> None:
        if place not in seen:
            seen.add(place)
            queue.append(place)

    def push(frame: Frame, step: int) -> None:
        link, entry = circuit.call[step]
        callee = frame.callees[link]
        if link.write not in safe[number[frame]].links:
            if callee not in number:
                number[callee] = len(safe)
                safe.append(SafeFrame())
                callers.append([])
            safe[number[frame]].links[link.write] = number[callee]
            callers[number[callee]].append((frame, link.write[0]))
            for end in safe[number[callee]].exits:
                visit((frame, frame.context.positions[end, link.write[0]]))
        visit((callee, entry))

    def pop(frame: Frame, step: int) -> None:
        end = circuit.exit[step]
        if end not in safe[number[frame]].exits:
            safe[number[frame]].exits.add(end)
            for caller, below in callers[number[frame]]:
                visit((caller, caller.context.positions[end, below]))

    for place in queue:
        frame, gate = place
        if gate not in circuit.rounds:
            frontier.append(gate)
            continue
        holds = frame.won.keys().isdisjoint
        chosen = []
        for answers in circuit.rounds[gate]:
            choice = frames.escape.get(place, 0)
            while not holds(answers[choice]):
                choice += 1
            chosen.append(choice)
            for step in answers[choice]:
                if step in circuit.position:
                    visit((frame, step))
                elif step in circuit.call:
                    push(frame, step)
                else:
                    pop(frame, step)
        safe[number[frame]].positions[circuit.position[gate][1:]] = tuple(chosen)
    return Defence(tuple(safe)), frontier
