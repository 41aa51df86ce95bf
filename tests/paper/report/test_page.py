"""What the page says, given made-up tables and blank pictures."""

import base64
import html
import io
import re
import zipfile

import pyarrow as pa
import pytest
import yaml
from paper.made_up import CONFIG, KIND_OF, made_up_tables
from paper.spoilt import spoil
from PIL import Image

from repsys.paper import publish
from repsys.paper.claims import errors
from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.premise import Premise
from repsys.paper.claims.verdicts import claim
from repsys.paper.figures.catalogue import FIGURES
from repsys.paper.report import figures, outline
from repsys.paper.report.page import write_report
from repsys.pipeline.config.settings import Config
from repsys.pipeline.outputs.products import Products
from repsys.pipeline.outputs.receipts import deliver, write_receipt
from repsys.pipeline.outputs.table_files import build_table, write_table
from repsys.pipeline.planning.plan import Plan


def page_of(tables, folder):
    """The report of a run with these tables. A study that is not the paper's is a simulation."""
    studies = {name: CONFIG["studies"].get(name, {"kind": "simulate"}) for name in tables}
    products = Products(Plan(Config(results=str(folder), studies=studies)), publish)
    for product in products.all():
        outputs = products.outputs(product)
        staged = [folder / path.name for path in outputs]
        if product.rule == "table":
            about = {"kind": KIND_OF.get(product.name, "simulate"), "package_versions": []}
            metadata = build_table([], about).schema.metadata
            table = pa.Table.from_pandas(tables[product.name], preserve_index=False)
            write_table(table.replace_schema_metadata(metadata), *staged)
        elif product.rule == "figure":
            staged[0].write_text("a PDF")
            Image.new("1", (3, 2)).save(staged[1])
        else:
            continue
        details = {"seconds": 90, "older": [], "notes": [], "layers": []}
        write_receipt(folder, outputs, "", "A caption.", details)
        deliver(folder, products.plan.results_folder, outputs)
    write_report(products, folder / "report.html")
    page = (folder / "report.html").read_text(encoding="utf-8")
    return html.unescape(page).replace("\N{NO-BREAK SPACE}", " ")


def only(*studies):
    return {name: made_up_tables()[name] for name in studies}


def test_every_figure_and_claim_is_there_once_and_every_link_leads_somewhere(tmp_path):
    page = page_of(made_up_tables(), tmp_path)
    anchors = re.findall(r' id="(.*?)"', page)
    assert len(anchors) == len(set(anchors))
    assert {*FIGURES, *re.findall(r'href="#(.*?)"', page)} <= set(anchors)
    assert all(page.count(f"<h3>{claim.statement}</h3>") == 1 for claim in CLAIMS)
    assert (
        yaml.safe_load(page.rpartition("<pre>")[2].partition("</pre>")[0])["studies"]
        == CONFIG["studies"]
    )
    beside = page.partition('id="fig04')[2].partition("<figure")[0]
    assert re.findall("<h3>(.*)</h3>", beside) == [errors.bp_beats_majority.statement]
    assert re.search(
        r"The error that BP saves is at least 0.1000 ± 0.0007 over \d+ cells\.", beside
    )
    archive = base64.b64decode(re.search('zip;base64,(.*?)"', beside)[1])
    table = (tmp_path / "tables/simulate_curves.csv").read_bytes()
    assert zipfile.ZipFile(io.BytesIO(archive)).read("simulate_curves.csv") == table


def test_a_result_is_stated_only_if_the_tables_show_it(tmp_path):
    sentence = "BP makes fewer mistakes than the majority rule."
    page = page_of(only("simulate_curves"), tmp_path)
    results = [*outline.HEADLINES, *(it for section in outline.SECTIONS for it in section.results)]
    stated = {result.claim for result in results if result.sentence in page}
    assert stated == {errors.bp_beats_majority, errors.majority_at_low_signal}
    assert sentence in page
    assert "BP misjudges 6% of the entities, against 16%" in page
    assert "Not decided: the study cavity_plane is not in the config." in page

    page = page_of(spoil("simulate_curves", by=0.3, p=0.9), tmp_path)
    assert sentence not in page
    assert "BP misjudges 36%" in page
    assert errors.bp_beats_majority.statement in page.partition("What does not hold")[2][:300]


def test_a_study_of_one_s_own_comes_first_and_alone_brings_no_claim(tmp_path, monkeypatch):
    mine = {"mine": made_up_tables()["simulate_curves"].query("q == 0.7 and p in (0.8, 0.9)")}
    mine["mine"] = mine["mine"].assign(majority_error=[0.5, 0.0], converged=[0.4, 0.6])
    page = page_of(only("simulate_curves") | mine, tmp_path)
    assert re.findall('<section id="(.*?)"', page)[0] == "study_mine"

    monkeypatch.setattr(figures, "_MOST_DATA_BYTES", 100)
    page = page_of(mine, tmp_path)
    assert re.findall('<section id="(.*?)"', page) == ["study_mine", "sources"]
    assert "Simulations, in 2 cells: p = 0.8 and 0.9; q = 0.7." in page
    assert "from 0.06000 ± 0.00050 (p = 0.9) to 0.12000 ± 0.00050 (p = 0.8)." in page
    assert "BP beats the majority rule in 1 of 2 cells, and loses to it in 1." in page
    source = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "In 1 of 2 cells, most runs of BP had not converged at <code>max_sweeps</code>" in source
    assert 'href="tables/mine.csv"' in page
    assert "<td>1.5 min</td>" in page


@pytest.mark.parametrize(
    ("study", "figure", "section"),
    [
        ("simulate_lattice", "fig12_lattice", "Graph topologies"),
        ("simulate_new", "extra_new", "Further results"),
        ("simulate_undrawn", None, "Further results"),
    ],
)
def test_a_new_claim_or_figure_gets_a_place(monkeypatch, study, figure, section):
    monkeypatch.setitem(
        FIGURES, "extra_new", FIGURES["fig12_lattice"]._replace(tables=("simulate_new",))
    )
    assert outline.figure_of(claim("", "ours", "", Premise(study))(print)) == figure
    assert outline.section_of(figure).title == section


def test_the_outline_and_the_claims_name_only_figures_that_exist():
    listed = [name for section in outline.SECTIONS for name in section.figures]
    named = [it.figure for it in CLAIMS if it.figure]
    assert {outline.LEAD_FIGURE, *listed, *named} <= set(FIGURES)
    assert len(listed) == len(set(listed))
