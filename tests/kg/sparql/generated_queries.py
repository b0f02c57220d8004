"""Seeded queries and data that try every rule of scope that a planner could get wrong."""

PREFIX = "PREFIX : <urn:x:> "
NODES = [f":n{number}" for number in range(5)]
LITERALS = ["1", "2", '"a"', '"a"@ja']
PREDICATES = [":p", ":q", ":r"]
PATHS = [":p/:q", "^:p", ":p+", ":q*", ":p|:r", "(:p/:r)?", "^:q/:r+"]
VARIABLES = ["?a", "?b", "?c", "?d"]


def data(dice):
    def triples(count):
        return " ".join(
            f"{dice.choice(NODES)} {dice.choice(PREDICATES)} {dice.choice(NODES * 2 + LITERALS)} ."
            for _ in range(count)
        )

    return f"@prefix : <urn:x:> . {triples(26)} :n0 {{ {triples(12)} }} :n1 {{ {triples(8)} }}"


def query(dice):
    head = dice.choice(["*", "*", "*", "DISTINCT ?a ?b", "(COUNT(*) AS ?n)"])
    return f"{PREFIX}SELECT {head} {_group(dice, 3, least=2)}"


def _group(dice, depth, least=1):
    return f"{{ {' '.join(_element(dice, depth) for _ in range(dice.randint(least, 3)))} }}"


def _element(dice, depth):
    def group():
        return _group(dice, depth - 1)

    a, b = dice.sample(VARIABLES, 2)
    node, other = dice.sample(NODES, 2)
    conditions = [
        *(f"{a} != {b}", f"{a} = {node}", f"{a} IN ({node}, {other}, {node})", f'{a} = "a"'),
        *(f"BOUND({a})", f"!BOUND({a})", f"isIRI({a}) && {b} != {node}", f"{a} > 1 || isIRI({b})"),
    ]
    kinds = [
        lambda: f"FILTER ({dice.choice(conditions)})",
        lambda: f"VALUES {a} {{ {node} {other} {dice.choice(['UNDEF', '1', node])} }}",
        lambda: f"BIND ({dice.choice([b, node, f'COALESCE({b}, 1)'])} AS {a})",
        lambda: f"OPTIONAL {group()}",
        lambda: f"OPTIONAL {group()}",
        lambda: f"MINUS {group()}",
        lambda: f"{group()} UNION {group()}",
        group,
        lambda: f"FILTER {dice.choice(['', 'NOT '])}EXISTS {group()}",
        lambda: f"GRAPH {dice.choice([a, '?g', ':n0'])} {group()}",
        lambda: f"{{ SELECT {dice.choice(['*', f'DISTINCT {a}', f'{a} {b}'])} {group()} }}",
        lambda: f"{{ SELECT {a} (COUNT(*) AS {b}n) {group()} GROUP BY {a} }}",
    ]
    if dice.random() < 0.5:
        return _triple(dice)
    return dice.choice(kinds if depth else kinds[:3])()


def _triple(dice):
    subject, object_ = dice.sample(VARIABLES, 2)
    subject = dice.choice([subject] * 6 + [dice.choice(NODES), "[]"])
    object_ = dice.choice([object_] * 6 + [dice.choice(NODES + LITERALS), f"[ :q {object_} ]"])
    predicate = dice.choice(PREDICATES * 6 + PATHS + ["?p"])
    return f"{subject} {predicate} {object_} ."
