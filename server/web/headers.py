"""The security headers: what every response tells the browser that it may not do."""

from flask import Flask, Response

from ..settings import Settings


def register_headers(server: Flask, settings: Settings) -> None:
    """Add the Content-Security-Policy and its kin to every response."""

    @server.after_request
    def add_headers(response: Response) -> Response:
        policy = [
            "default-src 'self'",
            " ".join(["script-src 'self'", *server.config.get("SCRIPT_HASHES", ())]),
            # Mantine and Plotly write styles into the page.
            "style-src 'self' 'unsafe-inline'",
            # Plotly draws a heat map, and saves a chart, by way of such an image.
            "img-src 'self' data: blob:",
            "object-src 'none'",
            "base-uri 'none'",
            "form-action 'none'",
            f"frame-ancestors {settings.frame_ancestors}",
        ]
        response.headers["Content-Security-Policy"] = "; ".join(policy)
        response.headers["X-Content-Type-Options"] = "nosniff"
        # A link holds its scenario.
        response.headers["Referrer-Policy"] = "no-referrer"
        if settings.frame_ancestors == "'none'":
            response.headers["X-Frame-Options"] = "DENY"
        return response
