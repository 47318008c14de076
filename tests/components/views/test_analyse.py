import json
import re
from xml.etree import ElementTree

import plotly.graph_objects as go
import pytest
from hypothesis import given, settings

import models
from components.figures.diagrams.flow_diagram import flow_diagram
from components.link.query import Link
from components.ui.mathml import Typesetter
from components.ui.palette import PALETTES
from server.cli import main
from tests.components.replies import Reply
from tests.components.views.test_explore import BACKWARD
from tests.own_models import sis
from tests.strategies import scenarios

SECTIONS = (
    "the-model",
    "derivation",
    "equilibria",
    "bifurcation",
    "sensitivity",
    "two-levers",
    "scheme",
)


def analysed(link):
    models.formulas(Link.parse(link).model())
    return Reply(f"view=analyse&{link}")


def mathematics(part):
    found = re.findall(r'"markup": ("(?:[^"\\]|\\.)*")', json.dumps(part))
    return [re.sub("<[^>]*>", "", json.loads(markup)) for markup in found]


def test_the_route(client):
    scenario = {
        "model": "hbv-education",
        "parameters": {"beta": 6, "phi": 0.95, "rho": 0, "alpha2": 0, "alpha3": 0},
    }
    body = client.post("/api/v1/analyse", json=scenario).json
    assert body["r0"] == pytest.approx(0.957787, abs=1e-6)
    assert [(each["kind"], each["stable"]) for each in body["equilibria"]] == [
        ("disease-free", True),
        ("endemic", True),
        ("endemic", False),
    ]
    assert body["equilibria"][1]["state"]["Su"] == pytest.approx(26.06679)
    assert pytest.approx([-0.52, 0]) in body["equilibria"][0]["eigenvalues"]
    assert body["sensitivity"]["beta"] == pytest.approx(1)
    assert body["thresholds"]["phi"][0] < 0.95 < body["elimination"]["phi"][0]
    assert (
        client.post("/api/v1/analyse", json={"model": "sir", "parameters": {"c": 2}}).status_code
        == 422
    )


@settings(max_examples=40)
@given(scenarios(zeros=True))
def test_any_values_give_sentences_and_charts(client, scenario):
    assert client.post("/api/v1/analyse", json=scenario.to_dict()).status_code == 200
    reply = analysed(str(Link.of(scenario)))
    assert reply.link
    assert all(reply.text(f"{section}-says").strip().endswith(".") for section in SECTIONS)
    assert not re.search(r"\bnan\b|\binf\b", json.dumps(reply.data["parts"]), re.IGNORECASE)
    assert all(
        figure["data"] or figure["layout"]["annotations"] for figure in reply.figures.values()
    )


@pytest.mark.parametrize(
    ("link", "section", "words"),
    [
        ("model=hbv-education", "sensitivity", "(ε) lowers R0 by 44%, for small changes"),
        ("Delta=1", "sensitivity", "R0 is 0"),
        ("", "equilibria", "only 0.0451 of a person"),
        ("model=sir", "equilibria", "nothing replaces the susceptible"),
        ("model=sir&c=0.9", "equilibria", "marginal"),
        ("model=hbv-svir&mu=0", "derivation", "never settles"),
        (BACKWARD, "equilibria", "depends on the start"),
        (f"{BACKWARD}&bifurcation.parameter=phi", "bifurcation", "fold at 0.97227"),
        ("model=hbv-education&bifurcation.parameter=phi", "bifurcation", "no threshold"),
        ("model=hbv-education&surface.x=rho&surface.y=phi", "two-levers", "no line R0 = 1"),
        ("surface.x=psi&surface.y=psi", "two-levers", "two different"),
    ],
)
def test_opening_sentences(link, section, words):
    assert words in analysed(link).text(f"{section}-says")


def test_equations_and_r0_are_typeset_from_the_flows():
    reply = analysed("")
    assert mathematics(reply.part("equations"))[:2] == [
        "dSdt=ΩN−(1−Δ)ψSI−μS",
        "dEdt=(1−Δ)ψSI−νE−μE",
    ]
    assert mathematics(reply.part("derivation-steps"))[-1].endswith("=18.2171")
    assert mathematics(analysed("equations.units=shares").part("equations"))[0].startswith(
        "dSdt=Ω−Nψ(1−Δ)"
    )


@pytest.mark.parametrize(
    ("rate", "typeset"),
    [
        ("I - (S - 2 * gamma)", "I−(S−2γ)"),
        ("-(I + S) ** 2", "−(I+S)2"),
        ("I * 2 * 3", "2⋅3I"),
        ("gamma * (1 + I / N) / N", "γN(1+IN)"),
    ],
)
def test_brackets_are_kept_where_they_matter(rate, typeset):
    model = sis('"gamma * I"', f'"{rate}"', '[symbols]\ngamma = "γ"')
    assert re.sub("<[^>]*>", "", Typesetter(model).formula(model.structure.rates[1])) == typeset


def test_labels_stay_text_in_diagrams_and_formulas():
    model = sis("initial = 1,", 'initial = 1, label = "<script>a</script>", symbol = "<b>&",')
    for markup in (
        flow_diagram(model, PALETTES["light"]),
        Typesetter(model).formula(model.structure.rates[1]),
    ):
        assert "<b>&" in "".join(ElementTree.fromstring(markup).itertext())


def test_a_bad_step_is_named_at_its_field():
    assert "more than 0" in analysed("scheme.step=0").text({"message": "scheme.step"})


def test_figures_are_valid_for_plotly():
    figures = analysed(f"{BACKWARD}&surface.x=beta&bifurcation.parameter=beta").figures
    assert len(figures) == 8
    assert all(go.Figure(figure).data for figure in figures.values())


def test_a_closed_view_computes_nothing(monkeypatch):
    for name in (
        "analyse",
        "bifurcation",
        "formulas",
        "r0_surface",
        "finite_differences",
        "reproduce",
    ):
        monkeypatch.delattr(models, name)
    assert Reply("").text("r0-value") == "18.22"


@pytest.mark.parametrize(
    ("paper", "panels"),
    [
        ("hbv-seir", "1a 1b 1c 1d 2a 2b 2c 2d 3 4 5 6 7 8 9 10"),
        ("rotavirus-seir", "2 3 4 5 6 7"),
        ("hbv-svir", "2 3"),
        ("hbv-education", "2a 2b 2c 3 4"),
    ],
)
def test_every_figure_is_redrawn_and_opens_as_it_is_shown(paper, panels):
    reply = Reply(f"view=papers&papers.paper={paper}")
    assert [*reply.figures] == [f"{paper}-figure-{name}" for name in panels.split()]
    page = json.dumps(reply.part("paper"))
    assert ("<svg" in page) == (paper != "hbv-seir")
    opened = [Reply(link) for link in re.findall(r'"href": "\?([^"]*)"', page)]
    assert all(each.link for each in opened)
    there = [
        trace for each in opened for figure in each.figures.values() for trace in figure["data"]
    ]
    for figure in reply.figures.values():
        assert figure["data"][0] in there


def test_the_command_prints_the_comparison_and_writes_the_figures(tmp_path, capsys):
    main(None, ["reproduce", "hbv-svir", "rotavirus-seir", "--figures", str(tmp_path / "new")])
    printed = capsys.readouterr().out
    assert re.search(r"ε = 0\.85 +0\.15 +0\.22458\d* +differs", printed)
    assert re.search(r"ε = 0 +1\.497 +1\.49721\d* +agrees", printed)
    files = sorted(path.name for path in (tmp_path / "new").iterdir())
    assert files[:4] == [
        "hbv-svir-figure-1.svg",
        "hbv-svir-figure-2.html",
        "hbv-svir-figure-3.html",
        "plotly.min.js",
    ]
    assert len(files) == 11


def test_the_command_names_what_is_wrong(tmp_path):
    with pytest.raises(SystemExit, match="Choose from: hbv-seir"):
        main(None, ["reproduce", "sir"])
    (tmp_path / "file").touch()
    with pytest.raises(SystemExit, match="Cannot write the figures"):
        main(None, ["reproduce", "hbv-svir", "--figures", str(tmp_path / "file")])
