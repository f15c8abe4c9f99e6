"""The order of a block's trials. Each condition always comes as often as the block asks."""

from random import Random

from protocols.trials import Block


def trial_order(block: Block, random: Random) -> list[str]:
    counts = block.trials
    if block.order == "in turn":
        rounds = range(max(counts.values(), default=0))
        return [name for turn in rounds for name, count in counts.items() if turn < count]
    if block.order == "random":
        return _shuffled(counts, block.at_most_in_a_row or sum(counts.values()), random)
    return [name for name, count in counts.items() for _ in range(count)]


def _shuffled(counts: dict[str, int], longest_run: int, random: Random) -> list[str]:
    left = dict(counts)
    order: list[str] = []
    run = 0
    while total := sum(left.values()):
        last = order[-1] if order else None
        allowed = [name for name, n in left.items() if n and (name != last or run < longest_run)]
        # A condition with too few others left to part its runs must come now.
        urgent = [name for name in allowed if left[name] > longest_run * (total - left[name])]
        pool = urgent or allowed
        # Only random() is promised to give the same numbers in every version of Python.
        ticket = random.random() * sum(left[name] for name in pool)
        for chosen in pool:
            ticket -= left[chosen]
            if ticket < 0:
                break
        run = run + 1 if chosen == last else 1
        left[chosen] -= 1
        order.append(chosen)
    return order
