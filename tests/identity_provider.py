"""An OpenID provider on loopback: oidc-provider-mock, whose answers a test can spoil."""

import json
import re
import threading
import warnings
from contextlib import contextmanager
from types import SimpleNamespace

import flask
import httpx
import pytest
from werkzeug.serving import make_server

with warnings.catch_warnings(record=True):  # It uses parts of Authlib that are deprecated.
    import oidc_provider_mock

QUIET = pytest.mark.filterwarnings("ignore:get_jwt_config:DeprecationWarning")


@contextmanager
def identity_provider(public_url):
    """`spoil` maps a path to a function that changes its JSON. `seen` has each path's request."""
    app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
    provider = SimpleNamespace(spoil={}, seen={}, answers={})

    @app.after_request
    def edit(response):
        path = flask.request.path
        provider.seen[path] = flask.request.values.to_dict()
        if response.is_json:
            provider.answers[path] = provider.spoil.get(path, dict)(response.get_json())
            response.set_data(json.dumps(provider.answers[path]))
        else:  # Its pages would load a style sheet from the internet.
            outside = rb"<link\b[^>]*>|<script\b.*?</script>"
            response.set_data(re.sub(outside, b"", response.get_data(), flags=re.S))
        return response

    server = make_server("127.0.0.1", 0, app, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    # To a browser, that is another site than 127.0.0.1.
    issuer = f"http://localhost:{server.server_port}"
    with (
        httpx.Client(base_url=issuer, trust_env=False, timeout=60) as provider.client,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        try:
            back = {"redirect_uris": [f"{public_url}/api/v1/session/oidc/callback"]}
            registered = provider.client.post("/oauth2/clients", json=back).json()
            provider.settings = {
                "public_url": public_url,
                "oidc_issuer": issuer,
                "oidc_client_id": registered["client_id"],
                "oidc_client_secret": registered["client_secret"],
            }
            yield provider
        finally:
            server.shutdown()
            server.server_close()
