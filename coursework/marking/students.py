"""Decide whose each file is, and how sure that is.

Files are first put into bundles, one for each sender that the download shows. Then each bundle
gets an id: from the class list, from its name, or else from the notebook, which anyone can copy.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from marking.class_list import Person
from marking.download import File, Parts
from marking.file_names import (
    PlatformName,
    could_be_id,
    id_key,
    mentions,
    platform_name,
    same_form,
    split_attempt,
    stem,
    without_extension,
)


@dataclass
class Student:
    """One row of the table.

    Attributes
    ----------
    id
        The student's id. Where that is not known, the name that the download gives.
    plain
        Whether the files are named ``ID.ipynb``, which overrules the id in the notebook.
    doubt
        Why the id is uncertain, if it is.
    """

    id: str
    name: str = ""
    files: list[File] = field(default_factory=list)
    plain: bool = False
    doubt: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass
class _Bundle:
    """The files of one sender, who is named by a platform, a folder or a single file."""

    label: str
    platform: PlatformName | None
    files: list[File] = field(default_factory=list)

    @property
    def written(self) -> str:
        """The id in the last notebook that has one."""
        ids = [written_id(file) for file in sorted(self.files, key=attempt_order)]
        return next((each for each in reversed(ids) if each), "")

    @property
    def is_single_file(self) -> bool:
        """Whether the label is the name of its only file, and not of a folder."""
        return len(self.files) == 1 and stem(self.files[0].parts[-1]) == self.label

    @property
    def names(self) -> list[str]:
        """The names that may be an id: the label, and what the student called the notebooks."""
        stems = [stem(file.parts[-1]) for file in self.files if not file.is_stray]
        login = self.label.rpartition("_")[2] if self.platform else ""  # after a title
        return [self.label, *filter(None, [login]), *stems]


def written_id(file: File) -> str:
    """Return the id that a notebook gives last, or an empty text."""
    ids = file.notebook.written_ids if file.notebook else []
    return ids[-1] if ids else ""


def ids_in_use(files: list[File]) -> set[str]:
    """Return whatever the files give as an id, by their content or by their names."""
    names = {stem(part) for file in files for part in file.parts}
    return names | {written_id(file) for file in files}


def attempt_order(file: File) -> tuple[int, int]:
    """Return what orders a student's attempts: the platform's stamp, then the name's number."""
    stamps = [platform.stamp for platform in map(platform_name, file.parts) if platform]
    numbers = [split_attempt(stem(part))[1] for part in file.parts]
    return max(stamps, default=0), max(numbers)


def find_students(files: list[File], people: list[Person]) -> tuple[list[Student], list[File]]:
    """Return a student for everyone on the list and every other sender, and the files left over."""
    students = {id_key(each.id): Student(each.id, each.name) for each in people}
    bundles = _bundles(files)
    if not _has_the_platform_s_numbers(people, bundles):
        people = [replace(each, platform_id="") for each in people]
    claims = defaultdict(list)
    uncertain = []
    strays = []
    for bundle, student_id in _with_known_ids(bundles, people):
        if student_id:
            student = students.setdefault(id_key(student_id), Student(student_id))
            student.files += bundle.files
            student.plain |= bundle.platform is None and mentions(bundle.label, student_id)
        elif bundle.platform is None and not _has_work(bundle):
            strays += bundle.files
        elif doubt := _doubt_about_claim(bundle, people):
            uncertain.append(_uncertain(bundle, doubt))
        else:
            claims[id_key(bundle.written)].append(bundle)

    for key, claimants in claims.items():
        first = claimants[0]
        if len(claimants) > 1 or (key in students and students[key].files):
            doubt = f"another submission has the id {first.written!r} too"
            uncertain += [_uncertain(bundle, doubt) for bundle in claimants]
        elif key in students:
            _give_to(students[key], first)
        else:
            students[key] = Student(first.written, _name_of(first), first.files)
    _point_to_uncertain_work(students, uncertain)
    return _in_order([*students.values(), *uncertain], people), strays


def _has_the_platform_s_numbers(people: list[Person], bundles: list[_Bundle]) -> bool:
    """A list's column ID may only count its rows. The senders who are found by name show that."""
    agreements = []
    for bundle in bundles:
        called = [each for each in people if each.is_called(bundle.label)]
        if bundle.platform and called:
            agreements.append(any(each.platform_id == bundle.platform.user for each in called))
    return agreements.count(True) >= agreements.count(False)


def _with_known_ids(bundles: list[_Bundle], people: list[Person]) -> Iterator[tuple[_Bundle, str]]:
    """Yield each bundle with its id, or an empty text. Two senders never get the same one."""
    named_ids = {id_key(bundle.label) for bundle in bundles if _has_work(bundle)}
    found = [(bundle, _known_id(bundle, people, named_ids)) for bundle in bundles]
    senders = Counter(student_id for bundle, student_id in found if bundle.platform)
    logins = {each.id: (id_key(each.id), id_key(each.platform_id)) for each in people}
    for bundle, student_id in found:
        if bundle.platform and student_id and senders[student_id] > 1:
            is_confirmed = id_key(bundle.platform.user) in logins[student_id]
            yield bundle, student_id if is_confirmed else ""
        else:
            yield bundle, student_id


def _point_to_uncertain_work(students: dict[str, Student], uncertain: list[Student]) -> None:
    """An uncertain row may hold a student's only work, or their latest."""
    for other in uncertain:
        for key in {id_key(written_id(file)) for file in other.files}:
            if key in students:
                students[key].notes.append(f"the notebook in the row {other.id!r} has this id")


def _give_to(student: Student, bundle: _Bundle) -> None:
    """Give the files to the listed student whose id they hold, although no name confirms it."""
    student.files = bundle.files
    if bundle.platform and not any(mentions(name, student.id) for name in bundle.names):
        student.notes.append(f"sent by {bundle.label}, and found by the notebook's id alone")


def _in_order(students: list[Student], people: list[Person]) -> list[Student]:
    """Keep the order of the class list, whose students come first. Without one, sort by id."""
    if not people:
        return sorted(students, key=lambda student: student.id.casefold())
    for student in students[len(people) :]:
        student.notes.append("not found on the class list")
    return students


def _has_work(bundle: _Bundle) -> bool:
    return not all(file.is_stray for file in bundle.files)


def _name_of(bundle: _Bundle) -> str:
    return bundle.platform.name if bundle.platform else ""


def _uncertain(bundle: _Bundle, doubt: str) -> Student:
    return Student(bundle.label, _name_of(bundle), bundle.files, doubt=doubt)


def _bundles(files: list[File]) -> list[_Bundle]:
    bundles: dict[object, _Bundle] = {}
    shared = _shared_folders(files)
    for file in files:
        platform = _platform_of(file)
        if platform:
            key: object = (platform.name, platform.user)
            label = platform.name
        else:
            depth = 1
            while depth < len(file.parts) and file.parts[:depth] in shared:
                depth += 1
            key = file.parts[:depth]
            label = without_extension(file.parts[depth - 1])
        bundles.setdefault(key, _Bundle(label, platform)).files.append(file)
    return list(bundles.values())


def _platform_of(file: File) -> PlatformName | None:
    """Find the outermost name from a platform. An id may look like one by chance."""
    for part in file.parts:
        platform = platform_name(part)
        if platform and not (written_id(file) and part.startswith(f"{written_id(file)}.ipynb")):
            return platform
    return None


def _shared_folders(files: list[File]) -> set[Parts]:
    """Return the folders and zips that only gather submissions, and are not one student's."""
    work = [file for file in files if not file.is_stray]
    inside = defaultdict(list)
    for file in work:
        for depth in range(1, len(file.parts)):
            inside[file.parts[:depth]].append(file)

    shared = set()
    for folder, members in inside.items():
        name = split_attempt(stem(folder[-1]))[0]
        ids = {id_key(written_id(file)) for file in members} - {""}
        children = {file.parts[len(folder)] for file in members}
        bases = {split_attempt(stem(child))[0] for child in children}
        named_by_id = any(mentions(name, each) or _are_alike(name, each) for each in ids)
        holds_several = len(children) > 1 and (len(ids) > 1 or _look_like_ids(bases))
        if not (named_by_id and len(ids) == 1) and (holds_several or len(members) == len(work)):
            shared.add(folder)
    return shared


def _are_alike(name: str, student_id: str) -> bool:
    """Say whether a name is an id of the same form as this one."""
    has_digit = any(character.isdigit() for character in name)
    return has_digit and could_be_id(name) and same_form(name, student_id)


def _look_like_ids(names: set[str]) -> bool:
    return any(_are_alike(first, second) for first in names for second in names - {first})


def _known_id(bundle: _Bundle, people: list[Person], named_ids: set[str]) -> str:
    """Return the id that the class list or the bundle's name gives, or an empty text."""
    if person := _on_the_list(bundle, people):
        return person.id
    if bundle.platform or not _has_work(bundle):
        return ""
    label = bundle.label
    written = bundle.written
    if id_key(label) == id_key(written):
        return label
    base = split_attempt(label)[0]
    if mentions(label, written):
        return base if id_key(base) == id_key(written) else written
    if base != label and (id_key(base) in named_ids or _are_alike(base, written)):
        label = base

    if not could_be_id(label) or (people and written):  # The list shows that it is nobody's id.
        return ""
    if not bundle.is_single_file:  # A folder can be called anything.
        return label if _are_alike(label, written or label) else ""
    contradicts = any(map(str.isdigit, written)) and not same_form(label, written)
    return "" if contradicts else label


def _on_the_list(bundle: _Bundle, people: list[Person]) -> Person | None:
    """Find the sender by what a copied notebook cannot change."""
    label = bundle.label
    called = [each for each in people if each.is_called(label)]
    if bundle.platform:
        user = bundle.platform.user
        by_login = _ending_in(label, people, lambda person: person.id)
        numbered = _ending_in(user, called or people, lambda person: person.platform_id)
        if not numbered:  # A namesake with another number is somebody else.
            called = [each for each in called if not each.platform_id]
        same_id = [each for each in called if id_key(each.id) == id_key(bundle.written)]
        rules = [by_login, called, numbered, same_id]
    else:
        exact = [each for each in people if id_key(each.id) == id_key(label)]
        mentioned = [each for each in people if mentions(split_attempt(label)[0], each.id)]
        rules = [exact, mentioned, called]
    return next((matches[0] for matches in rules if len(matches) == 1), None)


def _ending_in(name: str, people: list[Person], login: Callable[[Person], str]) -> list[Person]:
    """Find the longest login in which the name ends. Blackboard puts a title before it."""
    words = name.split("_")
    for start in range(len(words)):
        ending = id_key("_".join(words[start:]))
        if ending and (matches := [each for each in people if id_key(login(each)) == ending]):
            return matches
    return []


def _doubt_about_claim(bundle: _Bundle, people: list[Person]) -> str:
    """Say why the id in the notebook cannot be taken for the sender's, or return an empty text."""
    written = bundle.written
    if not written:
        return "the notebook gives no student_id"
    if people and all(id_key(each.id) != id_key(written) for each in people):
        return f"the notebook's student_id {written!r} is not on the class list"
    if any(mentions(name, written) for name in bundle.names):
        return ""
    for name in bundle.names:
        if _are_alike(split_attempt(name)[0], written):
            return f"the file is named {name!r}, but its student_id is {written!r}"
    if bundle.platform is None and could_be_id(bundle.label):
        # Only a class list can tell whether jsmith.ipynb is named after an id or a person.
        may_be_plain = bundle.is_single_file and not people
        if may_be_plain or any(map(str.isdigit, bundle.label)):
            return f"it is named {bundle.label!r}, but its student_id is {written!r}"
    return ""
