"""The report of a check: as data, as text and as a page."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from html import escape
from typing import Any

from kg.checking.findings import Example, Finding, Statement, Verdict
from kg.checking.messages import heading, phrase
from loaders.errors import TensekiError

_RESOURCES_SHOWN = 4
_STYLE = """
body { font: 1rem/1.6 system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem }
article { border-left: .3rem solid #667; padding: 0 1rem; margin: 1.5rem 0;
  overflow-wrap: anywhere }
.error { border-color: #b3261e } .warning { border-color: #a86a00 }
h2 { font-size: 1.1rem } cite, .resources { color: #555; font-size: .9rem; font-style: normal }
"""


@dataclass(frozen=True)
class CheckReport:
    """`str` gives it as text."""

    #: On logic alone: a consistent site may still have errors of other kinds.
    verdict: Verdict
    #: Errors, then warnings, then notes.
    findings: tuple[Finding, ...]
    language: str

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def to_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "findings": [asdict(each) for each in self.findings]}

    def to_html(self) -> str:
        """A whole page, which needs no other file."""
        return as_html(self)

    def __str__(self) -> str:
        return as_text(self)


class CheckError(TensekiError):
    """A change was refused, because it would bring the errors in `report`."""

    def __init__(self, message: str, report: CheckReport) -> None:
        super().__init__(message)
        Exception.__init__(self, message, report)
        self.report = report


def summary(report: CheckReport) -> str:
    warnings = sum(finding.severity == "warning" for finding in report.findings)
    tally = phrase(report.language, "tally", len(report.errors), warnings)
    return f"{phrase(report.language, report.verdict)} {tally}"


def overview(report: CheckReport) -> list[str]:
    """A line for each kind of finding, with its number of cases."""
    language = report.language
    counts: Counter[tuple[str, str]] = Counter()
    for finding in report.findings:
        counts[finding.severity, heading(language, finding.rule)] += finding.count
    return [
        phrase(language, "overview", phrase(language, f"to-do-{severity}"), text, f"{count:,}")
        for (severity, text), count in counts.items()
    ]


def as_text(report: CheckReport, *, axioms: bool = False) -> str:
    """The built-in ontology's axioms are nothing that a curator can change, so come on request."""
    language = report.language
    shown = report if axioms else _without_axioms(report)
    top = ["\n".join(overview(report))] if report.findings else []
    hint = [phrase(language, "axioms")] if shown != report else []
    return "\n\n".join((*top, *findings_as_text(shown), *hint, summary(report)))


def _without_axioms(report: CheckReport) -> CheckReport:
    built_in = phrase(report.language, "built-in")
    findings = (
        replace(each, statements=tuple(x for x in each.statements if x.place != built_in))
        for each in report.findings
    )
    return replace(report, findings=tuple(findings))


def findings_as_text(report: CheckReport) -> list[str]:
    return ["\n".join(_lines(finding, report.language)) for finding in report.findings]


def _lines(finding: Finding, language: str) -> Iterator[str]:
    yield f"{phrase(language, finding.severity)} [{finding.rule}]: {finding.message}"
    yield from (f"  {each}" for each in _first_resources(finding))
    yield from (f"  - {each.text} ({each.place})" for each in finding.statements)
    if finding.remedy:
        yield f"  {phrase(language, 'remedy')}: {finding.remedy}"
    if finding.count > 1:
        yield f"  {phrase(language, 'cases', f'{finding.count:,}')}"
        for example in finding.examples:
            places = "; ".join(_other_places(example))
            yield f"  - {example.message}{f' ({places})' if places else ''}"
        if more := finding.count - 1 - len(finding.examples):
            yield f"  {phrase(language, 'more', f'{more:,}')}"


def _first_resources(finding: Finding) -> list[str]:
    shown = _RESOURCES_SHOWN if finding.count == 1 else 1
    return [each for each in finding.resources[:shown] if not each.startswith("_:")]


def _other_places(example: Example) -> list[str]:
    """Where to mend it, unless the message has said so."""
    places = (each.place for each in example.statements if each.source)
    return [place for place in dict.fromkeys(places) if place not in example.message]


def as_html(report: CheckReport) -> str:
    language, title = report.language, phrase(report.language, "title")
    articles = "\n".join("".join(_article(finding, language)) for finding in report.findings)
    kinds = "".join(f"<li>{escape(line)}</li>" for line in overview(report))
    return (
        f'<!doctype html>\n<html lang="{language}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style></head>\n"
        f"<body><main><h1>{title}</h1><ul>{kinds}</ul>\n{articles}\n"
        f"<p>{escape(summary(report))}</p>"
        "</main></body></html>"
    )


def _article(finding: Finding, language: str) -> Iterator[str]:
    title = f"{phrase(language, finding.severity)}: {heading(language, finding.rule)}"
    yield f'<article class="{finding.severity}"><h2>{escape(title)}</h2>'
    yield f'<p class="resources">{escape(finding.rule)}</p>'
    yield _case(language, finding.message, _first_resources(finding), finding.statements)
    if finding.remedy:
        yield f"<p><b>{phrase(language, 'remedy')}:</b> {escape(finding.remedy)}</p>"
    if finding.count > 1:
        yield f"<details><summary>{phrase(language, 'cases', f'{finding.count:,}')}</summary>"
        for each in finding.examples:
            yield _case(
                language, each.message, list(each.resources[:_RESOURCES_SHOWN]), each.statements
            )
        if more := finding.count - 1 - len(finding.examples):
            yield f"<p>{phrase(language, 'more', f'{more:,}')}</p>"
        yield "</details>"
    yield "</article>"


def _case(
    language: str, message: str, resources: list[str], statements: tuple[Statement, ...]
) -> str:
    links, built_in = "<br>".join(map(_link, resources)), phrase(language, "built-in")
    stated = "".join(_item(each) for each in statements if each.place != built_in)
    html = f'<p>{escape(message)}</p><p class="resources">{links}</p><ul>{stated}</ul>'
    if axioms := "".join(_item(each) for each in statements if each.place == built_in):
        label = phrase(language, "axioms-heading")
        html += f"<details><summary>{label}</summary><ul>{axioms}</ul></details>"
    return html


def _item(statement: Statement) -> str:
    return f"<li>{escape(statement.text)} <cite>({escape(statement.place)})</cite></li>"


def _link(resource: str) -> str:
    is_page = resource.startswith(("http://", "https://"))
    return f'<a href="{escape(resource)}">{escape(resource)}</a>' if is_page else escape(resource)
