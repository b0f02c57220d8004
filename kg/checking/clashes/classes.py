"""Whether one thing can be in several classes, by their hierarchy and disjointness alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from kg.checking.owl.model import NOTHING, THING, Expr, expr

_OR, _AND, _NOT = "ObjectUnionOf", "ObjectIntersectionOf", "ObjectComplementOf"
# After this many guesses the classes are taken to be compatible, and left to the reasoner.
_MAX_GUESSES = 500

#: A class, and whether the thing is in it or out of it.
_Signed = tuple[Expr, bool]


def is_propositional(expression: Expr) -> bool:
    """Whether it has no restriction or enumeration, which `Classes` takes as a mere name."""
    return all(part.kind in ("Class", _OR, _AND, _NOT) for part in expression.parts())


class Classes:
    """A tableau for propositional logic. What it finds impossible is impossible in OWL too."""

    def __init__(self) -> None:
        #: The named classes that anything is known about.
        self.names = {NOTHING}
        self._implied: defaultdict[Expr, list[_Signed]] = defaultdict(list)
        self._conflicts: dict[tuple[Expr, ...], list[tuple[Expr, ...]]] = {}
        self._guesses = 0

    def include(self, narrow: Expr, wide: Expr) -> None:
        """State that whatever is in `narrow` is in `wide`."""
        self.mention(narrow, wide)
        self._imply(narrow, (wide, True))

    def separate(self, members: Sequence[Expr]) -> None:
        self.mention(*members)
        for position, one in enumerate(members):
            for other in members[position + 1 :]:
                self._imply(one, (other, False))

    def mention(self, *classes: Expr) -> None:
        self.names.update(part for each in classes for part in each.parts() if part.kind == "Class")

    def _imply(self, condition: Expr, consequence: _Signed) -> None:
        if condition.kind == _OR:
            for each in condition.args[0]:
                self._imply(each, consequence)
        elif condition.kind in (_AND, _NOT):
            # Tied to a name where there is one, so that it is not guessed at for every thing.
            names = condition.args[0] if condition.kind == _AND else ()
            trigger = next((each for each in names if each.kind == "Class"), THING)
            then = consequence[0] if consequence[1] else expr(_NOT, consequence[0])
            self._implied[trigger].append((expr(_OR, (expr(_NOT, condition), then)), True))
        else:
            self._implied[condition].append(consequence)

    def compatible(self, classes: Iterable[Expr]) -> bool:
        self._guesses = 0
        pending = [(THING, True), (NOTHING, False), *((each, True) for each in classes)]
        return self._satisfiable({}, pending, [])

    def conflicts(self, classes: tuple[Expr, ...]) -> list[tuple[Expr, ...]]:
        """The classes fall into camps that cannot be joined. A least conflict for each but one."""
        if classes not in self._conflicts:
            camps = self._camps(classes)
            self._conflicts[classes] = [self._least(camps[0], camp[0]) for camp in camps[1:]]
        return self._conflicts[classes]

    def _camps(self, classes: Sequence[Expr]) -> list[list[Expr]]:
        camps: list[list[Expr]] = [[]]
        for each in classes:
            camp = next((camp for camp in camps if self.compatible([*camp, each])), None)
            if camp is None:
                camps.append([each])
            else:
                camp.append(each)
        return camps

    def _least(self, camp: list[Expr], intruder: Expr) -> tuple[Expr, ...]:
        kept = list(camp)
        for each in reversed(camp):
            fewer = [other for other in kept if other != each]
            if not self.compatible([*fewer, intruder]):
                kept = fewer
        return (*kept, intruder)

    def _satisfiable(
        self, held: dict[Expr, bool], pending: list[_Signed], choices: list[list[_Signed]]
    ) -> bool:
        while pending:
            each, sign = pending.pop()
            if each.kind == _NOT:
                pending.append((each.args[0], not sign))
            elif each.kind in (_AND, _OR):
                operands = [(operand, sign) for operand in each.args[0]]
                if (each.kind == _AND) == sign:
                    pending += operands
                else:
                    choices = [*choices, operands]
            elif each not in held:
                held[each] = sign
                pending += self._implied.get(each, ()) if sign else ()
            elif held[each] != sign:
                return False
        choices = [c for c in choices if not any(held.get(each) == sign for each, sign in c)]
        self._guesses += 1
        if not choices or self._guesses > _MAX_GUESSES:
            return True
        first, *others = sorted(choices, key=len)
        return any(self._satisfiable(dict(held), [guess], others) for guess in first)
