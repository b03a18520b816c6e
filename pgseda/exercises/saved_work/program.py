"""Edit the text of ``my_pgs_eda.py``, one statement at a time, around the student's own changes.

A line such as ``parts.sv = connect(my_sv, as_float_array)`` says which function is which part.
A statement is removed only if it is still exactly as it was written here.
"""

import ast
import builtins
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from pgseda.exercises.checking.arguments import Forms
from pgseda.exercises.saved_work.statements import Statement, renamed, same_code, statements_in

TEMPLATE = Path(__file__).with_name("my_pgs_eda.template")

# The runner is the template's code, below the student's functions.
_RUNNER_COMMENT = "# The code below connects your functions and runs them."
_RUNNER_NAMES = {"as_list", "as_array", "as_float_array", "connect", "parts"}


class _Connection(NamedTuple):
    """A line such as ``parts.sv = connect(my_sv, ...)``."""

    statement: Statement
    part: str
    function: str


class Program:
    """The text of the student's file. Without a text, it starts as the template.

    Attributes
    ----------
    written
        The text of each statement as it was last written here, by name.
    """

    def __init__(self, text: str | None, written: Mapping[str, str]) -> None:
        text = text or TEMPLATE.read_text(encoding="utf-8")
        compile(text, "my_pgs_eda.py", "exec", dont_inherit=True)  # may raise SyntaxError
        self.lines = text.split("\n")
        self.written = dict(written)

    @property
    def text(self) -> str:
        """The whole file."""
        return "\n".join(self.lines)

    def functions(self) -> dict[str, str]:
        """Return the name of the function that is connected to each part, if it is defined."""
        return {
            connection.part: connection.function
            for connection in self._connections()
            if self._definition(connection.function)
        }

    def is_edited(self, name: str) -> bool:
        """Say whether the student has changed this function, or a helper that it uses."""
        for statement in self._needed_by([name]):
            was_written_here = not statement.defines.isdisjoint(self.written)
            if was_written_here and not self._is_ours(statement):
                return True
        return False

    def load(self, name: str, filename: str) -> object:
        """Run only the statements that `name` needs, and return its value."""
        nodes = [statement.node for statement in self._needed_by([name])]
        code = compile(ast.Module(nodes, []), filename, "exec", dont_inherit=True)
        namespace: dict[str, object] = {"__name__": "my_pgs_eda", "__file__": filename}
        exec(code, namespace)
        return namespace[name]

    def put(self, part: str, title: str, definitions: Mapping[str, str], forms: Forms) -> list[str]:
        """Make the last of `definitions` the function for `part`. Return notes for the student."""
        self._add_runner()
        name = list(definitions)[-1]
        functions = self.functions()
        old_name = functions.pop(part, None)
        other_functions = list(functions.values())
        self._disconnect(part)

        notes = []
        marker = f"# {title} (new)"  # keeps the place while the lines around it change
        if old_name and self._definition(old_name) not in self._needed_by(other_functions):
            notes += self._retire(old_name, name, definitions[name], marker)
        if marker not in self.lines:
            start = self._runner_start()
            self.lines[start:start] = [f"# {title}", marker, "", ""]
        if name not in other_functions:
            notes += self._make_room(name, definitions[name])

        new_names = self._names_without_clashes(definitions, marker)
        self._add(definitions, new_names, marker)
        self._connect(part, new_names.get(name, name), forms)
        return notes

    # Taking the old answer out

    def _disconnect(self, part: str) -> None:
        for connection in reversed(self._connections()):
            if connection.part == part:
                self._replace(connection.statement, [])

    def _retire(self, old_name: str, new_name: str, new_source: str, marker: str) -> list[str]:
        """Take out the function that a new answer replaces, and mark where it stood."""
        old = self._definition(old_name)
        assert old is not None
        if not self._is_ours(old) and old.text != new_source:
            kept_name = old_name
            if old_name == new_name:
                kept_name = self._free_name(f"{old_name}_edited")
            kept_text = renamed(old.text, {old_name: kept_name})
            self._replace(old, [marker, "", "", *kept_text.split("\n")])
            return [f"The version that was in the file is still there, as {kept_name}."]
        users = [each for each in self._statements() if old_name in each.uses and each != old]
        if old_name != new_name and users:
            return []
        helpers = {name for needed in self._needed_by([old_name]) for name in needed.defines}
        self._replace(old, [marker])
        self._remove_unused(helpers)
        return []

    def _remove_unused(self, names: set[str]) -> None:
        """Remove our definitions of these names, except those that the rest of the file needs."""
        statements = self._statements()
        may_go = [each for each in statements if each.defines & names and self._is_ours(each)]
        rest = [each for each in statements if each not in may_go]
        needed = self._needed_by(name for statement in rest for name in statement.uses)
        for unused in reversed(may_go):
            if unused in needed:
                continue
            end = unused.end
            if not unused.is_import:  # The empty lines below it go too.
                while end < len(self.lines) and self.lines[end] == "":
                    end += 1
            del self.lines[unused.start : end]
            for name in unused.defines:
                self.written.pop(name, None)

    # Putting the new answer in

    def _make_room(self, name: str, source: str) -> list[str]:
        """Rename a helper of another part that has the name of the student's new function."""
        helper = self._definition(name)
        if helper is None or same_code(helper.text, source):
            return []
        if helper.is_import or helper.start > self._runner_start():
            return []
        was_ours = self._is_ours(helper)
        new_name = self._free_name(name)
        self._rename_everywhere({name: new_name})
        if was_ours:
            return []
        return [f"The {name} that was in the file is now called {new_name}."]

    def _rename_everywhere(self, new_names: Mapping[str, str]) -> None:
        for statement in reversed(self._statements()):
            text = renamed(statement.text, new_names)
            if self._is_ours(statement):
                (name,) = statement.defines
                del self.written[name]
                self.written[new_names.get(name, name)] = text
            self._replace(statement, text.split("\n"))

    def _names_without_clashes(self, definitions: Mapping[str, str], marker: str) -> dict[str, str]:
        """Return a new name for each definition whose name means something else in the file.

        A new name changes the definitions that use it, so this repeats until nothing clashes.
        """
        place = self.lines.index(marker)
        new_names: dict[str, str] = {}
        while True:
            clashing = [
                name
                for name, source in definitions.items()
                if name not in new_names and self._clashes(name, renamed(source, new_names), place)
            ]
            if not clashing:
                return new_names
            for name in clashing:
                also_taken = [*definitions.values(), *new_names.values()]
                new_names[name] = self._free_name(name, also_taken)

    def _clashes(self, name: str, source: str, place: int) -> bool:
        """Say whether `name`, on line `place`, means something other than this definition."""
        present = self._definition(name)
        if present is None:
            return hasattr(builtins, name)
        comes_first = present.start < place or present.is_import
        return not (comes_first and same_code(present.text, source))

    def _add(
        self, definitions: Mapping[str, str], new_names: Mapping[str, str], marker: str
    ) -> None:
        """Write the definitions in place of `marker`. One that the file already has is shared."""
        imports = []
        blocks = []
        for old_name, old_source in definitions.items():
            name = new_names.get(old_name, old_name)
            if self._definition(name):
                continue
            source = renamed(old_source, new_names)
            self.written[name] = source
            if statements_in(source)[0].is_import:
                imports.append(source)
            else:
                blocks.append(source)
        place = self.lines.index(marker)
        self.lines[place : place + 1] = "\n\n\n".join(blocks).split("\n")
        for source in imports:
            self._add_import(source)

    def _add_import(self, source: str) -> None:
        statements = self._statements()
        imports = [statement for statement in statements if statement.is_import]
        first = (imports or statements)[0]
        if first.imports_from_future:
            self.lines.insert(first.end, source)
        else:
            self.lines.insert(first.start, source)

    def _add_runner(self) -> None:
        """Give a file that the student wrote or cut down the code that runs the parts."""
        if self._definition("connect"):
            return
        template = Program(None, {})
        self.lines += ["", *template.lines[template._runner_start() :]]
        for statement in template._statements():
            is_present = any(self._definition(name) for name in statement.defines)
            if statement.is_import and not is_present:
                self._add_import(statement.text)

    def _connect(self, part: str, function: str, forms: Forms) -> None:
        """Add the part's line, below the other such lines and the two names that it needs."""
        converters = [f"as_{form}" for form in forms if form]
        arguments = ", ".join([function, *converters])
        needed = [each for each in self._statements() if each.defines & {"parts", "connect"}]
        above = needed[:2] + [connection.statement for connection in self._connections()]
        place = max(statement.end for statement in above)
        self.lines.insert(place, f"parts.{part} = connect({arguments})")

    def _replace(self, statement: Statement, lines: list[str]) -> None:
        self.lines[statement.start : statement.end] = lines

    # Reading the text

    def _statements(self) -> tuple[Statement, ...]:
        return statements_in(self.text)

    def _connections(self) -> list[_Connection]:
        connections = []
        for statement in self._statements():
            match statement.node:
                case ast.Assign(
                    targets=[ast.Attribute(value=ast.Name(id="parts"), attr=part)],
                    value=ast.Call(args=[ast.Name(id=function), *_]) | ast.Name(id=function),
                ):
                    connections.append(_Connection(statement, part, function))
        return connections

    def _definitions(self) -> list[Statement]:
        """Return the statements, except for ``if __name__ == "__main__":``."""
        return [
            statement
            for statement in self._statements()
            if not (isinstance(statement.node, ast.If) and "__name__" in statement.uses)
        ]

    def _definition(self, name: str) -> Statement | None:
        """Return the last statement that defines a name."""
        for statement in reversed(self._definitions()):
            if name in statement.defines:
                return statement
        return None

    def _needed_by(self, names: Iterable[str]) -> list[Statement]:
        """Return the statements that must run for these names to work, in the file's order."""
        wanted = set(names)
        while True:
            needed = [
                each
                for each in self._definitions()
                if each.defines & wanted or each.imports_from_future or each.imports_everything
            ]
            used = {name for statement in needed for name in statement.uses}
            if used <= wanted:
                return needed
            wanted |= used

    def _is_ours(self, statement: Statement) -> bool:
        """Say whether a statement is still exactly as it was written here."""
        if len(statement.defines) != 1:
            return False
        (name,) = statement.defines
        return self.written.get(name) == statement.text

    def _runner_start(self) -> int:
        if _RUNNER_COMMENT in self.lines:
            return self.lines.index(_RUNNER_COMMENT)
        return min(each.start for each in self._statements() if each.defines & _RUNNER_NAMES)

    def _free_name(self, name: str, other_texts: Iterable[str] = ()) -> str:
        """Return the first of name, name_2, name_3, ... that is not a word in any of the texts."""
        everything = " ".join([self.text, *other_texts])
        taken = set(re.findall(r"\w+", everything))
        candidate = name
        number = 1
        while candidate in taken:
            number += 1
            candidate = f"{name}_{number}"
        return candidate
