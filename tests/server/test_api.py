import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.catalog import TEACHING_IDS


def test_health(client):
    assert client.get("/healthz").json == {"status": "ok"}


def test_models_are_listed_with_their_ids(client):
    listed = {model["id"]: model for model in client.get("/api/v1/models").json}
    assert [each for each in listed if each in TEACHING_IDS] == TEACHING_IDS
    assert [*listed["hbv-seir"]["compartments"]] == ["S", "E", "I", "R"]
    omega = listed["hbv-seir"]["parameters"]["Omega"]
    assert (omega["default"], omega["value"], omega["unit"]) == ("mu", 1.18e-5, "a day")
    levers = [
        name for name, each in listed["hbv-education"]["parameters"].items() if each["campaign"]
    ]
    assert levers == ["epsilon", "phi", "rho", "alpha1", "alpha2", "alpha3"]


def test_simulate(client):
    body = client.post("/api/v1/simulate", json={"model": "hbv-seir", "times": [0, 10]}).json
    assert body["time"] == [0, 10]
    assert body["series"]["I"] == pytest.approx([10, 333.626089])
    assert body["infections"] == pytest.approx([0, 990.001071])
    assert body["r0"] == pytest.approx(18.2170996)
    assert body["r_effective"][0] == pytest.approx(0.99 * 18.2170996)
    assert body["summary"] == pytest.approx(
        {"peak": 385.364, "peak_time": 7.7355, "infections": 990.001}, rel=1e-5
    )
    assert all(note["code"] and note["message"] for note in body["notes"])
    assert (body["resolved"]["parameters"]["Omega"], body["resolved"]["initial"]["S"]) == (
        1.18e-5,
        990,
    )
    scenario = body["scenario"]
    assert (scenario["parameters"]["psi"], scenario["horizon"]) == (0.009, 10)
    assert "Omega" not in scenario["parameters"]
    assert "S" not in scenario["initial"]
    assert client.post("/api/v1/simulate", json=scenario).json == body


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_body_is_read_as_shells_send_it(client, encoding):
    body = '{"model": "sir"}'.encode(encoding)
    response = client.post(
        "/api/v1/simulate", data=body, content_type="application/x-www-form-urlencoded"
    )
    assert response.json["r0"] == pytest.approx(3)


@pytest.mark.parametrize(
    ("body", "status", "field", "words"),
    [
        ('{"model": "hbv"}', 404, "model", "hbv-seir, rotavirus-seir"),
        ("{}", 422, "model", "hbv-seir"),
        ('{"model": 5}', 422, "model", "must be text"),
        ('{"model": "sir", "version": 2}', 422, "version", "reads version 1"),
        ('{"model": "sir", "paramters": {}}', 422, "paramters", "Did you mean parameters?"),
        ('{"model": "sir", "parameters": [1]}', 422, "parameters", "must be an object"),
        ('{"model": "sir", "parameters": {"c": 50}}', 422, "parameters.c", "did you mean 0.5"),
        ('{"model": "sir", "parameters": {"beta": NaN}}', 422, "parameters.beta", "finite"),
        ('{"model": "sir", "parameters": {"beta": null}}', 422, "parameters.beta", "a number"),
        (
            '{"model": "sir", "parameters": {"\\ud800": 1}}',
            422,
            "parameters.\ud800",
            "no parameter",
        ),
        ('{"model": "sir", "initial": {"I": 5000}}', 422, "initial.I", "more than the population"),
        ('{"model": "sir", "horizon": 1e999}', 422, "horizon", "finite"),
        ('{"model": "sir", "times": [0, "5"]}', 422, "times", "times.1"),
        ("[]", 422, None, "JSON object"),
        ("{", 400, None, "not valid JSON"),
        ("", 400, None, "not valid JSON"),
        pytest.param("[" * 100_000, 400, None, "not valid JSON", id="deep"),
        pytest.param(" " * 6_000_000, 413, None, "5 MB", id="large"),
    ],
)
def test_refusals(client, body, status, field, words):
    response = client.post("/api/v1/simulate", data=body)
    error = response.json["error"]
    assert (response.status_code, error["field"]) == (status, field)
    assert error["code"]
    assert words in error["message"]


@pytest.mark.parametrize("path", ["/api", "/api/v2/models", "/api/v1/simulate"])
def test_an_unknown_route_is_not_the_page(client, path):
    response = client.get(path)
    assert response.status_code == 404
    assert "POST /api/v1/simulate" in response.json["error"]["message"]


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["c", "N", "I", "x"]), inner)
    ),
    max_leaves=4,
)


@given(
    st.dictionaries(
        st.sampled_from(
            ["version", "model", "parameters", "initial", "horizon", "times", "campaigns"]
        ),
        JUNK,
        max_size=2,
    )
)
def test_junk_never_gives_a_server_error(client, fields):
    response = client.post("/api/v1/simulate", data=json.dumps({"model": "sir"} | fields))
    assert response.status_code in (200, 404, 422)
    assert ("error" in response.json) == (response.status_code != 200)
