import pytest
from fastapi.routing import iter_route_contexts

from ctsim_service.web.parameters import query_names
from tests.service.answers import ask


def test_an_unknown_query_parameter_is_named_in_a_warning(client, scenario):
    response = client.get(scenario["links"]["curves"] + '?serie=exposed&arm=scenario&"%0D%0Aa=1')
    assert response.status_code == 200
    assert response.headers.get_list("warning")[0] == (
        '299 ctsim "The query parameter `serie` is unknown. Did you mean `series`?"'
    )
    assert "`%22%0D%0Aa`" in response.headers.get_list("warning")[1]
    assert "takes none" in client.post("/v1/efficacy/tracing?uptake=1", json={}).headers["warning"]
    assert "warning" not in client.get("/v1/scenarios?limit=1&q=a").headers


def test_each_route_knows_the_query_parameters_that_are_documented(second_api):
    routes = {
        (each.path, method.lower()): each.original_route
        for each in iter_route_contexts(second_api.routes)
        for method in each.methods or ()
    }
    for path, operations in second_api.openapi()["paths"].items():
        for method, operation in operations.items():
            listed = [p["name"] for p in operation.get("parameters", ()) if p["in"] == "query"]
            assert query_names(routes[path, method]) == listed, (method, path)


def test_a_query_does_not_wait_for_the_openapi_document(second_api, monkeypatch):
    monkeypatch.setattr(second_api, "openapi", lambda: pytest.fail("It was made."))
    assert "`limit`" in ask(second_api, "GET", "/v1/scenarios?limt=1").headers["warning"]
