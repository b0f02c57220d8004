"""The search for the cheapest plan of a pattern."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from kg.sparql.planner import patterns, plans
from kg.sparql.planner.estimates import Estimate
from kg.sparql.planner.patterns import Element, Filter, Group, Select, Triple
from kg.sparql.planner.plans import Plan, hash_join, look_up

# A dearer plan than this is worth the search for one that joins two halves.
_DEAR_MICROSECONDS = 20_000
# Of a block that the planner leaves as it is.
_UNKNOWN_ROWS = 1_000
# A limit is seldom reached as soon as the estimates say.
_PATIENCE = 10
_UNMATCHED = 0.3

Parts = dict[frozenset[Element], Plan]


def _cheapest(choices: Iterable[Plan | None]) -> Plan | None:
    return min(filter(None, choices), key=_weight, default=None)


def _weight(plan: Plan) -> float:
    """Its rows count too, as each will cost something later."""
    return plan.cost + plan.rows * plans.LOOKUP


class Planner:
    """A pattern is planned either alone, or as a look-up for one row of an `outer` plan.

    A look-up is None where it would not give the same answer, or would need a hash join.
    """

    def __init__(self, estimates: Mapping[Triple, Estimate]) -> None:
        self._estimates = estimates
        self._alone: dict[Element | Group, Plan] = {}
        self._lookups: dict[object, Plan | None] = {}

    def query(self, select: Select, outer: Plan | None = None) -> Plan | None:
        plan = self._group(select.group, outer)
        if (
            plan
            and not outer
            and select.stops_early
            and (lazy := self._group(select.group, Plan()))
        ):
            # Look-ups give their first rows at once. A hash join must first read one side.
            share = min(1, _PATIENCE * (select.limit or 0) / max(lazy.rows, 1))
            plan = min(plan, lazy._replace(cost=lazy.cost * share), key=lambda each: each.cost)
        if not plan:
            return None
        rows = min(plan.rows, select.limit or plan.rows)
        domains = {x: min(plan.domains.get(x, rows), max(rows, 1)) for x in select.possible}
        text = f"{select.head} {{ {plan.text} }} {select.tail}"
        return Plan(text, plan.cost, rows, select.certain, select.possible, domains)

    def _by_itself(self, pattern: Element | Group) -> Plan:
        if pattern not in self._alone:
            plan = (
                self._group(pattern, None) if isinstance(pattern, Group) else self._element(pattern)
            )
            assert plan
            self._alone[pattern] = plan._replace(applied=frozenset())
        return self._alone[pattern]

    def _element(self, element: Element) -> Plan:
        if isinstance(element, Select):
            inner = self.query(element)
            assert inner
            return inner._replace(text=f"{{ {inner.text} }}")
        if isinstance(element, patterns.Union):
            return _union(element, list(map(self._by_itself, element.branches)), Plan())
        rows: float = element.rows if isinstance(element, patterns.Values) else _UNKNOWN_ROWS
        ends: dict[str, float] = {}
        if isinstance(element, Triple):
            rows, subjects, objects = self._estimates[element]
            ends = {element.subject: subjects, element.object: objects}
        domains = {name: max(1, ends.get(name, min(rows, 100))) for name in element.possible}
        cost = plans.LOOKUP + rows * plans.ROW
        return Plan(element.text, cost, rows, element.certain, element.possible, domains)

    def _for_each_row(
        self, group: Group, left: Plan, *, filters_see_it: bool = False
    ) -> Plan | None:
        named = group.named
        key = (group, left.certain & named, left.possible & named, filters_see_it)
        if key not in self._lookups:
            is_same = group.allows_binding(left.possible, filters_see_them=filters_see_it)
            self._lookups[key] = self._group(group, left.one_row()) if is_same else None
        if not (plan := self._lookups[key]):
            return None
        own = {name: plan.domains[name] for name in named if name in plan.domains}
        return _after(left, plan, group, own)

    def _element_for_each_row(self, element: Element, left: Plan) -> Plan | None:
        if isinstance(element, patterns.Union):
            branches = [self._for_each_row(each, left) for each in element.branches]
            return _union(element, list(filter(None, branches)), left) if all(branches) else None
        is_fresh = isinstance(element, patterns.Values) and not element.possible & left.possible
        if not (is_fresh or isinstance(element, Triple)):
            return None
        alone = self._by_itself(element)
        rows = plans.matches(left, alone)
        steps = (
            len(element.predicates) + 2 * bool(element.operators)
            if isinstance(element, Triple)
            else 0
        )
        plan = Plan(element.text, steps * plans.LOOKUP + rows * plans.ROW, rows)
        return _after(left, plan, element, alone.domains)

    def _group(self, group: Group, outer: Plan | None) -> Plan | None:
        plan: Plan | None = outer or Plan()
        for lot, ordered in group.stages:
            plan = plan and self._joined(group, lot, plan, may_hash=not outer)
            if plan and ordered:
                plan = self._ordered(ordered, plan, may_hash=not outer)
        return plan and self._filtered(plan, group.filters, may_hash=not outer)

    def _joined(
        self, group: Group, lot: list[Element], start: Plan, *, may_hash: bool
    ) -> Plan | None:
        """Greedily from each first step. If that is dear, again with the parts that it found."""
        if not lot:
            return start
        singles: Parts = {}
        for element in lot if may_hash else ():
            singles[frozenset([element])] = self._early(group, self._by_itself(element), True)
        firsts = list(self._steps(group, lot, (frozenset(), start), singles, may_hash))
        if may_hash and not start.text:
            firsts += ((frozenset(), each) for each in self._drivers(group, lot))
        found: Parts = {}
        whole = frozenset(lot)
        for is_again in (False, True):
            parts = singles | found if is_again else singles
            for state in firsts:
                while True:
                    done, plan = state
                    if done and (done not in found or _weight(plan) < _weight(found[done])):
                        found[done] = plan
                    if not (steps := list(self._steps(group, lot, state, parts, may_hash))):
                        break
                    # A cross product comes last, unless one side is a single row.
                    state = min(
                        steps, key=lambda x: (_is_product(plan, x[0] - done), _weight(x[1]))
                    )
            best = found.get(whole)
            if not (best and may_hash and not start.text and best.cost > _DEAR_MICROSECONDS):
                break
        return found.get(whole)

    def _steps(
        self,
        group: Group,
        lot: list[Element],
        state: tuple[frozenset[Element], Plan],
        parts: Parts,
        may_hash: bool,
    ) -> Iterator[tuple[frozenset[Element], Plan]]:
        done, plan = state
        for element in (each for each in lot if each not in done):
            if (plan.text or not may_hash) and (each := self._element_for_each_row(element, plan)):
                yield done | {element}, self._early(group, look_up(plan, each), may_hash)
        for members, part in parts.items():
            if done.isdisjoint(members):
                yield done | members, self._early(group, hash_join(plan, part), may_hash)

    def _drivers(self, group: Group, lot: list[Element]) -> Iterator[Plan]:
        """Plans that begin with the few values that a filter allows."""
        certain = patterns.union_of(each.certain for each in lot)
        for each in group.filters:
            if each.pattern and not each.is_negated:
                around = Plan(certain=certain, possible=group.possible)
                if keys := self._keys(each.pattern, around):
                    yield keys._replace(applied=frozenset([each]))

    def _keys(self, pattern: Group, left: Plan) -> Plan | None:
        """The values for which a pattern exists, if testing for those is the same as `EXISTS`."""
        shared = pattern.named & left.possible
        if not (
            shared and shared <= left.certain & pattern.certain and pattern.allows_binding(shared)
        ):
            return None
        is_list = all(isinstance(each, patterns.Values) for each in pattern.elements)
        if not (is_list or self._for_each_row(pattern, left)):
            return None
        plan = self._by_itself(pattern)
        domains = {name: max(1, min(plan.rows, plan.domains.get(name, 1))) for name in shared}
        rows = min(plan.rows, *domains.values()) if len(shared) == 1 else plan.rows
        text = plan.as_subquery(f"DISTINCT {' '.join(sorted(shared))}")
        return Plan(text, plan.cost + plan.rows * plans.HASHED_ROW, rows, shared, shared, domains)

    def _early(self, group: Group, plan: Plan, may_hash: bool) -> Plan:
        """With each filter that nothing later in the group can affect."""
        ready = (x for x in group.filters if x.named & group.possible <= plan.certain)
        return self._filtered(plan, list(ready), may_hash=may_hash)

    def _filtered(self, plan: Plan, filters: Sequence[Filter], *, may_hash: bool) -> Plan:
        waiting = (each for each in filters if each not in plan.applied)
        for each in sorted(waiting, key=lambda x: (x.is_exists, x.reads_strings, x.text)):
            cost = plans.STRING_TEST if each.reads_strings else plans.TEST
            tested = None
            if each.pattern and each.is_exists:
                tested, cost = (
                    self._exists(plan, each.pattern, each.is_negated, may_hash),
                    _UNKNOWN_ROWS,
                )
            tested = tested or plan.filtered(each.text, cost, each.selectivity)
            plan = tested._replace(applied=plan.applied | {each})
        return plan

    def _exists(self, plan: Plan, pattern: Group, is_negated: bool, may_hash: bool) -> Plan | None:
        if not (each := self._for_each_row(pattern, plan, filters_see_it=True)):
            return None
        share = 0.5 if is_negated else min(each.rows, 0.9)
        condition = f"{'NOT ' * is_negated}EXISTS {{ {each.text} }}"
        # It stops at the first match, but some rows have none and pay in full.
        cost = each.cost * max(1 / max(each.rows, 1), _UNMATCHED)
        tested = plan.filtered(condition, max(cost, plans.LOOKUP), share)
        if not (may_hash and (keys := self._keys(pattern, plan))):
            return tested
        joined = hash_join(plan, keys)
        text = f"{plan.text} MINUS {keys.text}" if is_negated else joined.text
        return _cheapest([tested, tested._replace(text=text, cost=joined.cost)])

    def _ordered(self, element: Element, plan: Plan, *, may_hash: bool) -> Plan | None:
        possible = plan.possible | element.possible
        if isinstance(element, patterns.Optional):
            return self._optional(element.group, plan, may_hash)
        if isinstance(element, patterns.Minus):
            tested = self._keys(element.group, plan) and self._exists(
                plan, element.group, True, may_hash
            )
            if tested or not may_hash:
                return tested
            other = self._by_itself(element.group)
            return plan._replace(
                text=f"{plan.text} MINUS {{ {other.text} }}", cost=plan.cost + other.cost
            )
        domains = {**plan.domains, **dict.fromkeys(element.possible, max(plan.rows, 1))}
        return plan._replace(text=f"{plan.text} {element.text}", possible=possible, domains=domains)

    def _optional(self, group: Group, left: Plan, may_hash: bool) -> Plan | None:
        choices = []
        if each := self._for_each_row(group, left, filters_see_it=True):
            text, cost = f"OPTIONAL {{ {each.text} }}", each.cost + 2 * plans.HASHED_ROW
            choices.append(
                look_up(left, each._replace(text=text, cost=cost, rows=max(each.rows, 1)))
            )
        if may_hash:
            # A filter that sees the left side's variables must stay outside the subquery.
            outer = [x for x in group.filters if x.named & left.possible - group.certain]
            inner = replace(group, filters=tuple(x for x in group.filters if x not in outer))
            right = self._by_itself(inner if outer else group)
            conditions = "".join(f" FILTER {x.text}" for x in outer)
            joined = hash_join(left, right)
            rows = choices[0].rows if choices else max(joined.rows, left.rows)
            text = f"{left.text} OPTIONAL {{ {right.as_subquery()}{conditions} }}"
            choices.append(joined._replace(text=text, rows=rows, applied=left.applied))
        best = _cheapest(choices)
        return best and best._replace(
            certain=left.certain, domains={**best.domains, **left.domains}
        )


def _after(left: Plan, plan: Plan, pattern: Element | Group, domains: Mapping[str, float]) -> Plan:
    """The plan, with the variables that are bound once it has followed `left`."""
    certain, possible = left.certain | pattern.certain, left.possible | pattern.possible
    return Plan(
        plan.text, plan.cost, plan.rows, certain, possible, plans.narrowed(left.domains, domains)
    )


def _union(union: Element, branches: Sequence[Plan], left: Plan) -> Plan:
    text = " UNION ".join(f"{{ {each.text} }}" for each in branches)
    plan = Plan(text, sum(x.cost for x in branches), sum(x.rows for x in branches))
    domains = {
        name: max(1, sum(x.domains.get(name, 0) for x in branches)) for name in union.possible
    }
    return _after(left, plan, union, domains)


def _is_product(plan: Plan, added: Iterable[Element]) -> bool:
    return plan.rows > 1 and all(each.possible.isdisjoint(plan.possible) for each in added)
