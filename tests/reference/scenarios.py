"""State-transition analysis of one scenario, an event at a time."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

# (state, action) to the next state.
Moves = Mapping[tuple[str, str], str]


def walk(moves: Moves, initial: str, final: set[str], actions: Iterable[str]) -> tuple[list[str], str]:
    """The states that the actions enter, in order, and the one that the entity is left in.

    An action that leads nowhere is passed over. In a final state it is first tried on a new attempt.
    """
    state, attempt, entered = initial, initial, []
    for action in actions:
        if (state, action) in moves:
            state, attempt = moves[state, action], initial
            entered.append(state)
        elif state in final and (attempt, action) in moves:
            attempt = moves[attempt, action]
            entered.append(attempt)
            if attempt in final:
                state, attempt = attempt, initial
    return entered, state


def next_states(moves: Moves, states: set[str]) -> set[str]:
    return {target for (source, _), target in moves.items() if source in states}


def danger(moves: Moves, final: set[str], state: str) -> Fraction:
    """1 / (1 + the fewest steps to a final state), or 0. No shortest way uses a move twice."""
    reached = {state}
    for steps in range(len(moves) + 1):
        if reached & final:
            return Fraction(1, 1 + steps)
        reached = next_states(moves, reached)
    return Fraction(0)


def is_warned(moves: Moves, initial: str, final: set[str], state: str, threshold: float) -> bool:
    ahead = [danger(moves, final, other) for other in next_states(moves, {state}) - {state}]
    return state in final or (state != initial and max(ahead, default=0) > threshold)
