"""Does what a page says, and compares what happens with what it shows."""

import contextlib
import io
import re
import subprocess

from tests.contract.manual.pages import commands, examples, words
from tests.support.commands import in_this_process
from tests.support.server import ENVIRONMENT, free_port, running

_SHOWN_ADDRESS = "localhost:8000"
#: What makes the environment that these tests run in.
_SET_UP = ("make", "pip", "python3", "source")


class Reader(contextlib.ExitStack):
    """One terminal in one folder. A free port stands in for the pages' 8000."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self._port = free_port()
        self._address = f"localhost:{self._port}"
        self._variables = {"TENSEKI_SITE": "", "no_proxy": "localhost"}
        self._globals = {}

    def follow(self, page):
        for example in examples(page):
            self.do(example)

    def do(self, example):
        code = example.code.replace(_SHOWN_ADDRESS, self._address)
        if example.file:
            (self.folder / example.file).write_text(code, encoding="utf-8")
        elif example.language == "python":
            self.compare(example.where, example.output, self._python(code, example.where))
        elif example.language == "sparql":
            assert example.output, f"{example.where} shows no answer"
            done = self._tenseki(["query", code, "--format", "table"])
            self.compare(example.where, example.output, done.terminal)
        else:
            assert example.language in ("sh", "console", "text"), f"{example.where} is not run"
            for command, shown in commands(example):
                self.compare(f"{example.where}: {command}", shown, self.type(command, shown))

    def type(self, command, shown=None):
        """What the terminal shows. A command may fail only if the page shows an error."""
        command = command.replace(_SHOWN_ADDRESS, self._address)
        if assigned := re.fullmatch(r"export (\w+)=(.*)|(\w+)=\$\((.*)\)", command):
            name, value = assigned[1] or assigned[3], assigned[2] or self.type(assigned[4])
            self._variables[name] = value.strip()
            return ""
        program, *arguments = words(command)
        if program in _SET_UP:
            return ""
        if (program, *arguments[:1]) == ("tenseki", "serve"):
            site = self.folder / (self._variables["TENSEKI_SITE"] or "site")
            self.enter_context(running([*arguments, "--site", str(site)], self._port))
            return ""
        if program == "echo":
            typed, _, _, *arguments = arguments
            done = self._tenseki(arguments, f"{typed}\n")
        else:
            done = self._tenseki(arguments) if program == "tenseki" else self._shell(command)
        shows_an_error = (shown or "").startswith("Error")
        assert bool(done.returncode) == shows_an_error, f"{command}\n{done.terminal}"
        return done.terminal

    def _tenseki(self, arguments, stdin=""):
        if arguments[0] == "demo":
            arguments = [*arguments, "--port", str(self._port)]
        if arguments[-2:-1] != [">"]:
            return in_this_process(arguments, self.folder, self._variables, stdin)
        done = self._tenseki(arguments[:-2], stdin)
        (self.folder / arguments[-1]).write_text(done.stdout, encoding="utf-8")
        done.terminal = done.stderr
        return done

    def _shell(self, command):
        strict = 'curl() { command curl --silent --show-error --fail-with-body "$@"; }; '
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", strict + command],
            cwd=self.folder,
            env=ENVIRONMENT | self._variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        done.terminal = done.stdout
        return done

    def _python(self, code, where):
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(code, where, "exec"), self._globals)
        return printed.getvalue()

    def compare(self, where, shown, printed):
        """Spacing is free, and `...` stands for anything."""
        if shown is not None:
            printed = printed.replace(self._address, _SHOWN_ADDRESS)
            parts = (re.escape(" ".join(part.split())) for part in shown.split("..."))
            is_same = re.fullmatch(".*".join(parts), " ".join(printed.split()))
            assert is_same, f"{where} gives:\n{printed}"
