"""State-transition analysis of one scenario, an event at a time."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

# (state, action) to the next state.
Moves = Mapping[tuple[str, str], str]


def walk(moves: Moves, initial: str, actions: Iterable[str]) -> list[str]:
    """The states that the actions enter, in order. An action that leads nowhere is passed over."""
    state, entered = initial, []
    for action in actions:
        if (state, action) in moves:
            state = moves[state, action]
            entered.append(state)
    return entered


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
