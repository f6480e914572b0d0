"""The reports, as headless Chromium shows them. Without Chromium, as they are written."""

import os
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import fwdchain
from tests.cli.test_commands import run
from tests.support.running import EXAMPLE

NASTY = "</title></svg><script>document.title='owned'</script><img src=x>\"'&amp;"
SOURCE = f"""
    :A rdfs:label '''{NASTY} ''' . :a a :A ; :salary 5 . :b a [ owl:unionOf (:A :B) ] . :c a :Unmapped . :d a :Mistyped .
    :Z rdfs:subClassOf :A, :B . :torn a :Z ."""
TARGET = ":C rdfs:subClassOf :E ; owl:disjointWith :D ."
ROWS = "A < C; B < D; Mistyped < Nowhere"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.sections, self._id = [], [], {}, ""
        html = path.read_text(encoding="utf-8")
        if chromium := shutil.which("chromium"):
            quiet = "gpu quic background-networking component-update sync".split()  # noqa: SIM905
            flags = ["--headless", "--no-first-run", *(f"--disable-{each}" for each in quiet)]
            flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
            flags += f"--user-data-dir={path.parent / 'profile'}", "--dump-dom", path.as_uri()
            html = subprocess.run(
                [chromium, *flags], capture_output=True, timeout=120, check=True
            ).stdout.decode()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.append(tag)
        self.addresses += (given[key] for key in ("src", "href") if key in given)
        self._id = given.get("id", self._id) if tag in ("h2", "div") else self._id

    def handle_data(self, data):
        self.sections[self._id] = " ".join([self.sections.get(self._id, ""), *data.split()])

    def assert_is_inert(self):
        assert not {"script", "img", "iframe"} & set(self.tags)
        assert all(each.startswith(("#", "data:")) for each in self.addresses)


def test_the_report_shows_the_store_as_it_is_now(migrate, sync, tmp_path):
    result = migrate(SOURCE, TARGET, ROWS, on_conflict="quarantine")
    sync(add=":e a :A .")
    with fwdchain.open(result.path) as store:
        store.prune(2)
    assert run("report", result.path, "-o", tmp_path / "r.html").returncode == 0
    page = Page(tmp_path / "r.html")
    page.assert_is_inert()
    text = page.sections
    assert "Exact" in text["verdict"] and "1 individual" in text["verdict"]
    assert f"{NASTY} → C: 2" in text["flow"]
    assert "Unmapped 1 No row maps it" in text["left"]
    assert "Mistyped 1 Its row was skipped" in text["left"] and "salary 1" in text["left"]
    assert (
        "torn" in text["conflicts"] and "C DisjointWith D" in text["conflicts"].partition("Why")[2]
    )
    assert "C or D 1 b" in text["disjunctions"]
    assert "Nowhere" in text["skipped"]
    assert "+1 −0 +2 −0" in text["history"]


def test_a_store_that_is_not_exact_says_so(migrate, tmp_path):
    source = ":a a :A . :A rdfs:subClassOf [ owl:unionOf (:B :Z) ] ."
    with fwdchain.open(migrate(source, TARGET, "B < C; Z < D", timeout=1e-9).path) as store:
        store.report(tmp_path / "r.html")
    text = Page(tmp_path / "r.html").sections
    assert "Not exact" in text["verdict"] and "may be missing for a" in text["undecided"]


def test_a_network_has_a_flow_for_each_bridge(inquire, tmp_path):
    inquire(
        {"a": ":x a :A .", "b": ":B a owl:Class .", "c": ":C a owl:Class ."},
        ("a", "b", "A < B"),
        ("b", "c", "B < C"),
    )
    with fwdchain.open(inquire.migrate().path) as store:
        store.report(tmp_path / "r.html")
    flow = Page(tmp_path / "r.html").sections["flow"]
    assert all(each in flow for each in ("From a to b", "A → B: 1", "From b to c", "B → C: 1"))


def test_a_large_store_gives_a_short_report(migrate, tmp_path):
    source = "".join(f":x{n} a :A{n} ." for n in range(1_500))
    rows = ";".join(f"A{n} < {'B' if n % 3 else 'Missing'}{n}" for n in range(1_500))
    with fwdchain.open(migrate(source, source.replace(":A", ":B"), rows).path) as store:
        store.report(tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 300_000
    assert "And 800 more" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("example", "semantics", "section", "expected"),
    [
        ("penguin", "dl", "causes", "Penguin , of penguins, can have no instance"),
        ("tourism", "econn", "network", "links"),
    ],
)
def test_the_report_of_a_check(example, semantics, section, expected, tmp_path):
    folder = EXAMPLE.parent / example
    files = [
        "--ontology",
        *sorted(folder.glob("*.ttl"), reverse=True),
        *(f"--mapping={m}" for m in folder.glob("*.csv")),
    ]
    run("check", "--semantics", semantics, *files, "--report", tmp_path / "r.html")
    page = Page(tmp_path / "r.html")
    page.assert_is_inert()
    assert expected in page.sections[section]
    assert page.tags.count("circle") > 1
