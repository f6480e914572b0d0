"""The data, and a census of it.

Each individual is made for a role, and the role says what the T-box entails about it. The census
adds those classes up as the triples go by, so it holds at any size and owes nothing to a reasoner.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count
from random import Random

from benchmarks.answers import Counts
from benchmarks.triples import TYPE, line

VOCABULARY = "http://campus.example/ontology#"
INSTITUTES_PER_UNIVERSITY = 50

_DIVISION = ("Unit", "Division")
_STAFF = ("Person", "Staff")
_PROFESSOR = (*_STAFF, "Academic", "Professor", "Pensionable")
_INSTRUCTOR = (*_STAFF, "Academic", "Instructor", "KeyHolder")
_LEARNER = ("Person", "Learner")
_CANDIDATE = (*_LEARNER, "Candidate", "KeyHolder", "Advisee")
_TUTOR = ("Person", "Tutor", "KeyHolder")


class Census:
    """The instances of each class that the source entails, and that the extended target does."""

    def __init__(self) -> None:
        self.source: Counts = Counter()
        self.target: Counts = Counter()

    def add(self, *classes: str, in_target: tuple[str, ...] = ()) -> None:
        """`in_target` has the classes that only the target can tell."""
        self.source.update(VOCABULARY + name for name in {*classes})
        self.target.update(VOCABULARY + name for name in {*classes, *in_target})


def generate(universities: float, horn: bool, seed: int, census: Census) -> Iterator[str]:
    """Lines of N-Triples, about 100,000 for a university. The least is one institute's 2,000."""
    random = Random(seed)
    for number in range(max(1, round(universities * INSTITUTES_PER_UNIVERSITY))):
        place, position = divmod(number, INSTITUTES_PER_UNIVERSITY)
        university = f"<http://u{place}.campus.example/>"
        if position == 0:
            census.add("Unit", "University")
            yield _typed(university, "University")
        base = f"http://u{place}.campus.example/institute{position}"
        yield from _Institute(base, horn, random, census).triples(university)


def _typed(individual: str, name: str) -> str:
    return line(individual, TYPE, f"<{VOCABULARY}{name}>")


def _fact(subject: str, name: str, value: str) -> str:
    return line(subject, f"<{VOCABULARY}{name}>", value)


class _Institute:
    def __init__(self, base: str, horn: bool, random: Random, census: Census) -> None:
        self._base = base
        self._iri = f"<{base}>"
        self._horn = horn
        self._random = random
        self._census = census
        self._numbers = count()
        self._modules: list[str] = []

    def triples(self, university: str) -> Iterator[str]:
        self._census.add(*_DIVISION, "Institute")
        yield _typed(self._iri, "Institute")
        yield _fact(self._iri, "partOf", university)
        for _ in self._some(2, 6):
            lab = yield from self._thing("Lab", *_DIVISION)
            yield _fact(lab, "partOf", self._iri)
        for _ in self._some(5, 9):
            yield from self._instructor()
        for number in self._some(8, 14):
            yield from self._professor(is_director=number == 0)
        for _ in self._some(4, 8):
            technician = yield from self._person(*_STAFF)
            yield _fact(technician, "employedBy", self._iri)
        for _ in self._some(190, 250):
            student = yield from self._person(*_LEARNER)
            yield from self._enrolments(student)
        if not self._horn:
            yield from self._open_cases()

    def _instructor(self) -> Iterator[str]:
        instructor = yield from self._person(*_INSTRUCTOR)
        yield _typed(instructor, "Instructor")
        yield _fact(instructor, "employedBy", self._iri)
        for _ in self._some(1, 2):
            yield from self._module("Lecture", instructor)

    def _professor(self, is_director: bool) -> Iterator[str]:
        candidates, gives_seminar = self._some(0, 4), self._random.random() < 0.7
        classes = [*_PROFESSOR, "Author"]
        classes += ["Director"] if is_director else []
        classes += ["Mentor"] if candidates else []
        classes += ["Versatile"] if gives_seminar and not self._horn else []
        professor = yield from self._person(*classes)
        yield _typed(professor, "Professor")
        yield _fact(professor, "directs" if is_director else "employedBy", self._iri)
        yield from self._module("Lecture", professor)
        if gives_seminar:
            yield from self._module("Seminar", professor)
        for _ in self._some(4, 12):
            yield from self._output("Paper", professor)
        for _ in candidates:
            yield from self._candidate(professor)

    def _candidate(self, supervisor: str) -> Iterator[str]:
        has_submitted = self._random.random() < 0.3
        candidate = yield from self._person(*_CANDIDATE, *(["Author"] if has_submitted else []))
        yield _typed(candidate, "Candidate")
        yield _fact(candidate, "supervisedBy", supervisor)
        yield from self._enrolments(candidate)
        if has_submitted:
            yield from self._output("Thesis", candidate)

    def _open_cases(self) -> Iterator[str]:
        """People whose classes follow only by cases, or by ruling a case out."""
        for _ in self._some(2, 5):  # neither side can tell which kind of tutor
            yield from self._tutor()
        for _ in self._some(2, 5):  # the source can: a learner is no instructor
            tutor = yield from self._tutor(*_CANDIDATE)
            yield from self._enrolments(tutor)
        for _ in self._some(2, 5):  # only the target can: no candidate is pensionable
            tutor = yield from self._tutor("Pensionable", in_target=_INSTRUCTOR)
            yield _typed(tutor, "Pensionable")
        for _ in self._some(2, 5):  # a referee or an examiner, as the draft turns out
            reviewer = yield from self._person("Person", "Assessor")
            self._census.add("Output")
            yield _fact(reviewer, "reviews", f"<{self._base}/draft{next(self._numbers)}>")

    def _tutor(self, *classes: str, in_target: tuple[str, ...] = ()) -> Generator[str, None, str]:
        tutor = yield from self._person(*_TUTOR, *classes, in_target=in_target)
        yield _fact(tutor, "tutors", self._random.choice(self._modules))
        return tutor

    def _enrolments(self, learner: str) -> Iterator[str]:
        yield _fact(learner, "affiliatedWith", self._iri)
        for module in self._random.sample(self._modules, self._random.randint(2, 5)):
            yield _fact(learner, "enrolledIn", module)

    def _module(self, kind: str, teacher: str) -> Iterator[str]:
        module = yield from self._thing(kind, "Module")
        self._modules.append(module)
        yield _fact(teacher, "teaches", module)

    def _output(self, kind: str, author: str) -> Iterator[str]:
        output = yield from self._thing(kind, "Output")
        yield _fact(output, "writtenBy", author)

    def _thing(self, kind: str, *classes: str) -> Generator[str, None, str]:
        self._census.add(kind, *classes)
        number = next(self._numbers)
        thing = f"<{self._base}/{kind.lower()}{number}>"
        yield _typed(thing, kind)
        yield _fact(thing, "title", f'"{kind} number {self._random.randrange(10**6)}"')
        return thing

    def _person(self, *classes: str, in_target: tuple[str, ...] = ()) -> Generator[str, None, str]:
        self._census.add(*classes, in_target=in_target)
        person, code = f"<{self._base}/person{next(self._numbers)}>", self._random.randrange(10**8)
        yield _fact(person, "fullName", f'"Person {code}"')
        yield _fact(person, "mailbox", f'"p{code}@campus.example"')
        return person

    def _some(self, least: int, most: int) -> range:
        return range(self._random.randint(least, most))
